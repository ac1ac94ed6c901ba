package dev.understudy.spec.internal;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RequestDecoder;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands in front of a real Redis and plants a fault in what passes through. */
public final class FaultyServer implements Target {
    /** Answers one command. Throwing drops the client's connection. */
    public interface Fault {
        Reply answer(byte[][] command, RespConnection redis) throws IOException;
    }

    private final Target redis;
    private final Fault fault;
    private final AtomicInteger hangUpsIgnored = new AtomicInteger();
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private volatile boolean ignoresHangUps;
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

    public FaultyServer(Target redis, Fault fault) throws IOException {
        this.redis = redis;
        this.fault = fault;
        inBackground(() -> {
            while (true) {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            }
        });
    }

    /** Keeps each connection that its client closes in good order. */
    public void ignoreHangUps() {
        ignoresHangUps = true;
    }

    public int hangUpsIgnored() {
        return hangUpsIgnored.get();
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
        closed.complete(null);
        try {
            listener.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void serve(Socket client) throws IOException {
        try (client;
                RespConnection upstream = redis.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            client.setTcpNoDelay(true);
            RequestDecoder decoder = new RequestDecoder();
            ByteBuf input = Unpooled.buffer();
            OutputStream output = new BufferedOutputStream(client.getOutputStream());
            Protocol protocol = Protocol.RESP2;
            while (input.discardReadBytes().writeBytes(client.getInputStream(), 16 * 1024) > 0) {
                for (byte[][] command = decoder.next(input); command != null; command = decoder.next(input)) {
                    protocol = Arguments.is(command, 0, "hello") ? Protocol.RESP3 : protocol;
                    output.write(RespEncoder.toBytes(fault.answer(command, upstream), protocol));
                }
                output.flush();
            }
            if (ignoresHangUps) {
                hangUpsIgnored.incrementAndGet();
                closed.join();
            }
        }
    }

    interface Work {
        void run() throws IOException;
    }

    static void inBackground(Work work) {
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
