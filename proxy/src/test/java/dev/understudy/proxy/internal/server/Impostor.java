package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RequestDecoder;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;

/** A server that is a real one, except where a test has it misbehave. */
final class Impostor implements AutoCloseable {
    /** Answers a command in the real server's place. */
    interface Conduct {
        /** The bytes to send, or null to behave. */
        byte[] answer(byte[][] command, RespConnection real) throws IOException, InterruptedException;
    }

    volatile Conduct conduct = (command, real) -> null;

    /** From such a command on, a connection's bytes are only passed on, so that messages can come back. */
    volatile Predicate<byte[][]> passesOnFrom = command -> false;

    private volatile Target real;
    private final ServerSocket listener;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();

    Impostor(Target real) throws IOException {
        this(real, new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    }

    Impostor(Target real, ServerSocket listener) {
        this.real = real;
        this.listener = listener;
        new Thread(this::accept).start();
    }

    /** Drops its connections, and stands for that server from now on. */
    void moveTo(Target other) throws IOException {
        real = other;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    int port() {
        return listener.getLocalPort();
    }

    Target target() {
        return TargetSpec.parse("redis://127.0.0.1:" + port()).start();
    }

    /** The reply as it was on the wire. */
    static byte[] bytes(Reply reply) {
        return RespEncoder.toBytes(reply, isResp3(reply) ? Protocol.RESP3 : Protocol.RESP2);
    }

    private static boolean isResp3(Reply reply) {
        return !RespEncoder.as(reply, Protocol.RESP2).equals(reply);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                sockets.add(socket);
                new Thread(() -> serve(socket)).start();
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void passOn(byte[][] first, Socket client) throws IOException {
        try (Socket server = real.endpoint().open(Rig.PATIENCE)) {
            new Thread(new FutureTask<>(() -> server.getInputStream().transferTo(client.getOutputStream()))).start();
            server.getOutputStream().write(Ascii.bytes(CliQuoting.join(first) + "\r\n"));
            client.getInputStream().transferTo(server.getOutputStream());
        }
    }

    private void serve(Socket socket) {
        try (socket;
                RespConnection server = real.endpoint().connect(Protocol.RESP2, Rig.PATIENCE)) {
            socket.setTcpNoDelay(true);
            RequestDecoder decoder = new RequestDecoder();
            ByteBuf in = Unpooled.buffer();
            while (in.discardReadBytes().writeBytes(socket.getInputStream(), 16 * 1024) >= 0) {
                for (byte[][] command = decoder.next(in); command != null; command = decoder.next(in)) {
                    if (passesOnFrom.test(command)) {
                        passOn(command, socket);
                        return;
                    }
                    byte[] answer = conduct.answer(command, server);
                    socket.getOutputStream().write(answer == null ? bytes(server.call(command)) : answer);
                }
            }
        } catch (IOException | InterruptedException ended) {
            // The proxy hung up, or the test is over.
        }
    }
}
