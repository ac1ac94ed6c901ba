package dev.understudy.spec.internal;

import static dev.understudy.spec.internal.FaultyServer.inBackground;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.internal.Ascii;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Stands in front of a real Redis and changes the bytes of each read, for faults below whole commands and replies. */
public final class FaultyWire implements Target {
    private final Target redis;
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

    public FaultyWire(Target redis, UnaryOperator<String> requests, UnaryOperator<String> replies) throws IOException {
        this.redis = redis;
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                Socket upstream =
                        new Socket(redis.endpoint().host(), redis.endpoint().port());
                inBackground(() -> copy(client, upstream, requests));
                inBackground(() -> copy(upstream, client, replies));
            }
        });
    }

    @Override
    public Endpoint endpoint() {
        return redis.endpoint().at("127.0.0.1", listener.getLocalPort());
    }

    @Override
    public ServerInfo server() {
        return redis.server();
    }

    @Override
    public String description() {
        return "a faulty wire";
    }

    @Override
    public void close() {
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void copy(Socket from, Socket to, UnaryOperator<String> change) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[64 * 1024];
            for (int n = from.getInputStream().read(buffer);
                    n > 0;
                    n = from.getInputStream().read(buffer)) {
                to.getOutputStream().write(Ascii.bytes(change.apply(Ascii.text(Arrays.copyOf(buffer, n)))));
            }
        }
    }
}
