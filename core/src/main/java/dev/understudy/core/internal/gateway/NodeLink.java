package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.core.internal.wire.Subscriptions;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.Future;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection to one node. Commands wait until the node has accepted the client's login, or they would run
 * as the default user. If it never opens, they get an error; if it breaks later, that ends the client's session.
 */
final class NodeLink extends FrameReader {
    private static final int MAX_REPLY_BYTES =
            (int) Math.min(Runtime.getRuntime().maxMemory() / 8, 1 << 30);

    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Unsent(byte[][] command, Consumer<byte[]> then) {}

    final Subscriptions subscriptions = new Subscriptions();
    private final ClusterGateway gateway;
    private final Endpoint node;
    private final ClusterSession session;
    private final Deque<Consumer<byte[]>> due = new ArrayDeque<>();
    private final List<Unsent> unsent = new ArrayList<>();
    private @Nullable Channel channel;
    private @Nullable Outbox outbox;
    private boolean ready;
    private boolean used = true;
    private boolean closed;

    NodeLink(ClusterGateway gateway, Endpoint node, ClusterSession session) {
        this.gateway = gateway;
        this.node = node;
        this.session = session;
    }

    /** Nothing is answered before this has returned. */
    void open(List<byte[][]> login) {
        Future<Channel> dialing = Dialer.of(node).dial(gateway.loop);
        dialing.addListener(dialed -> gateway.loop.execute(() -> {
            if (dialed.isSuccess() && dialing.getNow().isActive()) {
                attach(dialing.getNow(), login);
            } else {
                failAsUnreachable();
            }
        }));
    }

    void send(byte[][] command, Consumer<byte[]> then) {
        if (closed) {
            later(() -> then.accept(FrameReader.error("CLUSTERDOWN not connected to the cluster node " + node)));
        } else if (ready) {
            write(command, then);
        } else {
            unsent.add(new Unsent(command, then));
        }
    }

    /** Sends a command whose reply is of no interest. */
    void tell(byte[][] command) {
        send(command, reply -> {});
    }

    /** The client is passed each confirmation as it comes, and {@code then} gets an error or nothing. */
    void subscribe(byte[][] command, Consumer<byte[]> then) {
        subscriptions.expect(command);
        send(command, reply -> {
            subscriptions.expectNothing();
            then.accept(reply);
        });
    }

    /** Answers in the node's stead, but as the node would: not before the caller has returned. */
    void later(Runnable answer) {
        gateway.loop.execute(() -> {
            answer.run();
            session.advance();
        });
    }

    /** Closes it, and with it the session if the client would miss messages. */
    void drop() {
        close();
        if (!subscriptions.isEmpty()) {
            session.end();
        }
    }

    /** Keeps the node from timing out a client that is busy with other nodes. */
    void keepAlive() {
        if (ready && !used && due.isEmpty()) {
            tell(Commands.PING);
        }
        used = false;
    }

    void setPaused(boolean paused) {
        if (channel != null) {
            channel.config().setAutoRead(!paused);
        }
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        closed = true;
        if (channel != null) {
            Loops.close(channel);
        }
    }

    private void attach(Channel connected, List<byte[][]> login) {
        channel = connected;
        outbox = new Outbox(connected);
        connected.pipeline().addLast(this);
        if (closed) {
            close();
        } else {
            logIn(login.iterator());
        }
    }

    private void logIn(Iterator<byte[][]> steps) {
        if (!steps.hasNext()) {
            ready = true;
            unsent.forEach(held -> write(held.command(), held.then()));
            unsent.clear();
            return;
        }
        write(steps.next(), reply -> {
            if (isError(reply)) {
                fail("NOAUTH the cluster node " + node + " refused this client's login");
            } else {
                logIn(steps);
            }
        });
    }

    private void write(byte[][] command, Consumer<byte[]> then) {
        used = true;
        due.add(then);
        Objects.requireNonNull(outbox).writeCommand(command);
    }

    private void failAsUnreachable() {
        gateway.noteUnreachable(node);
        fail("CLUSTERDOWN cannot connect to the cluster node " + node + ", so the command was not sent to it");
    }

    private void fail(String error) {
        close();
        byte[] reply = FrameReader.error(error);
        List.copyOf(unsent).forEach(held -> held.then().accept(reply));
        session.advance();
    }

    @Override
    protected int onStart(byte type) {
        return MAX_REPLY_BYTES;
    }

    @Override
    protected void onBytes(ByteBuf in, int from, int length) {}

    @Override
    protected void onFrame(byte[] frame, boolean whole) {
        if (!whole) {
            session.end();
        } else if (ready && subscriptions.isPush(frame, session.protocol())) {
            session.push(frame);
            if (subscriptions.completesCommand(frame)) {
                due.remove().accept(Frames.NOTHING);
            }
        } else if (due.isEmpty()) {
            session.end();
        } else {
            due.remove().accept(frame);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        session.advance();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        if (closed) {
            return;
        }
        if (ready) {
            gateway.refreshSoon();
            session.end();
        } else {
            failAsUnreachable();
        }
    }
}
