package dev.understudy.engine.internal.net;

import dev.understudy.engine.internal.core.Client;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A client in this JVM. Its caller's thread hands commands to the engine's, and waits for the replies. */
public final class LocalConnection extends Connection {
    /** Ends the replies. Compared by identity. */
    private static final Reply END = new Reply.Status("");

    private final Queue<byte[][]> commands = new ArrayDeque<>();
    private final BlockingQueue<Reply> replies = new LinkedBlockingQueue<>();
    private volatile boolean closed;

    private LocalConnection(EngineLoop loop) {
        super(loop);
    }

    /** Connects a client, which needs no password. */
    public static LocalConnection to(EngineLoop loop) {
        LocalConnection connection = new LocalConnection(loop);
        loop.call(() -> {
            connection.open();
            Client client = connection.client();
            if (client != null) {
                client.setAuthenticated(true);
            }
        });
        return connection;
    }

    /** Hands over a command, whose arrays the engine then owns. */
    public void submit(byte[][] command) {
        if (closed) {
            throw closedError();
        }
        loop.post(() -> {
            commands.add(command);
            resume();
        });
    }

    /** The next reply or push, or null if none comes in this time. */
    @SuppressWarnings("ReferenceEquality")
    public @Nullable Reply poll(long nanos) throws InterruptedException {
        Reply reply = replies.poll(nanos, TimeUnit.NANOSECONDS);
        if (reply == END) {
            replies.add(END);
            throw closedError();
        }
        return reply;
    }

    public void hangUp() {
        if (!closed) {
            loop.tryPost(this::endInput);
        }
    }

    @Override
    byte @Nullable [][] nextCommand(Client client) {
        return commands.poll();
    }

    @Override
    void execute(Client client, byte[][] command) {
        server.dispatcher().execute(client, command);
    }

    @Override
    void releaseInput() {
        commands.clear();
    }

    @Override
    public void send(Reply reply, Protocol protocol) {
        if (!closed) {
            replies.add(detach(RespEncoder.as(reply, protocol)));
        }
    }

    @Override
    public void close(boolean afterReplies) {
        if (!closed) {
            closed = true;
            replies.add(END);
            resume();
        }
    }

    @Override
    public String address() {
        return "in-process:0";
    }

    @Override
    public String localAddress() {
        return address();
    }

    @Override
    public long unsentBytes() {
        return 0;
    }

    /** The reply as a socket would deliver it: in arrays of its own, so that the caller cannot alter stored data. */
    private static Reply detach(Reply reply) {
        if (reply instanceof Reply.Bulk bulk) {
            return new Reply.Bulk(bulk.bytes().clone());
        } else if (reply instanceof Reply.Err error) {
            return RespEncoder.onOneLine(error);
        } else if (reply instanceof Reply.Aggregate aggregate) {
            return aggregate.with(
                    aggregate.elements().stream().map(LocalConnection::detach).toList());
        }
        return reply;
    }

    private static IllegalStateException closedError() {
        return new IllegalStateException("the connection to the engine is closed");
    }
}
