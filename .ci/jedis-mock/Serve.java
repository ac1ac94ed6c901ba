import com.github.fppt.jedismock.RedisServer;
import java.net.InetAddress;

/** Runs jedis-mock in the foreground, on the loopback port that is its argument. */
final class Serve {
    private Serve() {}

    public static void main(String[] arguments) throws Exception {
        RedisServer.newRedisServer(Integer.parseInt(arguments[0]), InetAddress.getByName("127.0.0.1"))
                .start();
        Thread.currentThread().join();
    }
}
