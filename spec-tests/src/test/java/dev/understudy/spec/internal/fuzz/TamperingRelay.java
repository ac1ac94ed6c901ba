package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.internal.RequestDecoder;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.UnaryOperator;

/** Stands in front of a real Redis and changes commands on their way there. Whatever Redis sends, and when, passes. */
final class TamperingRelay implements Target {
    private final Target redis;
    private final UnaryOperator<byte[][]> change;
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

    TamperingRelay(Target redis, UnaryOperator<byte[][]> change) throws IOException {
        this.redis = redis;
        this.change = change;
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            }
        });
    }

    @Override
    public Endpoint endpoint() {
        return Endpoint.loopback(listener.getLocalPort());
    }

    @Override
    public ServerInfo server() {
        return redis.server();
    }

    @Override
    public String description() {
        return "a faulty server";
    }

    @Override
    public void close() {
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void serve(Socket client) throws IOException {
        try (client;
                Socket upstream =
                        new Socket(redis.endpoint().host(), redis.endpoint().port())) {
            client.setTcpNoDelay(true);
            upstream.setTcpNoDelay(true);
            inBackground(() -> upstream.getInputStream().transferTo(client.getOutputStream()));
            RequestDecoder decoder = new RequestDecoder();
            ByteBuf input = Unpooled.buffer();
            ByteBuf output = Unpooled.buffer();
            while (input.discardReadBytes().writeBytes(client.getInputStream(), 16 * 1024) > 0) {
                for (byte[][] command = decoder.next(input); command != null; command = decoder.next(input)) {
                    RespEncoder.writeCommand(change.apply(command), output);
                }
                output.readBytes(upstream.getOutputStream(), output.readableBytes())
                        .clear();
            }
        }
    }

    private interface Work {
        void run() throws IOException;
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // The way in which each of these threads ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }
}
