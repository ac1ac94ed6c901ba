package dev.understudy.benchmarks;

import com.github.fppt.jedismock.RedisServer;
import java.io.IOException;
import java.net.InetAddress;

/** Serves jedis-mock on the port given, until killed. */
final class JedisMockServer {
    private JedisMockServer() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        RedisServer.newRedisServer(Integer.parseInt(args[0]), InetAddress.getLoopbackAddress())
                .start();
        Thread.currentThread().join();
    }
}
