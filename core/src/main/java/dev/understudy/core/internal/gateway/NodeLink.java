package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.core.internal.wire.Subscriptions;
import dev.understudy.resp.internal.Ascii;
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

    /** @param answers the client's command whose reply this one's is, unless it is an error. Else null */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Call(byte[][] command, byte @Nullable [][] answers, Consumer<byte[]> then) {}

    final Subscriptions subscriptions = new Subscriptions();
    private final ClusterGateway gateway;
    private final Endpoint node;
    private final ClusterSession session;
    private final NodeLinks links;
    private final Deque<Call> due = new ArrayDeque<>();
    private final List<Call> unsent = new ArrayList<>();
    private @Nullable Channel channel;
    private @Nullable Outbox outbox;
    private boolean ready;
    private boolean used = true;
    private boolean written;
    private boolean closed;

    NodeLink(ClusterGateway gateway, Endpoint node, ClusterSession session, NodeLinks links) {
        this.links = links;
        this.gateway = gateway;
        this.node = node;
        this.session = session;
    }

    /** Nothing is answered before this has returned. */
    void open(List<byte[][]> login) {
        Future<Channel> dialing = Dialer.of(node, gateway.memory::configure).dial(gateway.loop);
        dialing.addListener(dialed -> gateway.loop.execute(() -> {
            if (dialed.isSuccess() && dialing.getNow().isActive()) {
                attach(dialing.getNow(), login);
            } else {
                failAsUnreachable();
            }
        }));
    }

    void send(byte[][] command, Consumer<byte[]> then) {
        send(new Call(command, null, then));
    }

    /**
     * Sends a command whose reply is the client's as it is, unless it is an error. A long one goes to the client as it comes,
     * and {@code then} gets {@link Frames#NOTHING}.
     *
     * @param original the very array that the session read
     */
    void relay(byte[][] command, byte[][] original, Consumer<byte[]> then) {
        send(new Call(command, original, then));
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
        if (!subscriptions.isEmpty() || equals(session.replies.streaming())) {
            session.end();
        }
    }

    /** Whether it has carried a command that may write, which a WAIT must then wait for. */
    boolean hasWritten() {
        return written;
    }

    /** Whether what comes next from the node can go to the client at once. */
    boolean canStream() {
        byte[] head = head();
        if (head != null && ready && subscriptions.isPush(head, links.identity.protocol())) {
            return Subscriptions.kindOf(head).endsWith("message");
        }
        Call call = due.peek();
        return call != null
                && call.answers() != null
                && call.answers() == session.due()
                && (head == null || !isError(head));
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
            unsent.forEach(this::write);
            unsent.clear();
            return;
        }
        byte[][] step = steps.next();
        write(new Call(step, null, reply -> {
            if (!isError(reply)) {
                logIn(steps);
            } else if (Traits.of(step).session() == SessionRole.SELECT) {
                fail("ERR the cluster node " + node + " refused this client's database: " + Fields.text(decode(reply)));
            } else {
                fail("NOAUTH the cluster node " + node + " refused this client's login");
            }
        }));
    }

    private void send(Call call) {
        if (closed) {
            later(() -> call.then().accept(FrameReader.error("CLUSTERDOWN not connected to the cluster node " + node)));
        } else if (ready) {
            write(call);
        } else {
            unsent.add(call);
        }
    }

    private void write(Call call) {
        used = true;
        written = written || gateway.mayWrite(call.command());
        due.add(call);
        Objects.requireNonNull(outbox).writeCommand(call.command());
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
        return ClusterSession.MAX_HELD_BYTES;
    }

    @Override
    protected void onBytes(ByteBuf in, int from, int length) {
        if (session.replies.streaming() == null && head() != null && canStream()) {
            session.deliver();
            session.replies.begin(this, release());
        }
        if (equals(session.replies.streaming())) {
            session.replies.forward(in, from, length);
        }
    }

    @Override
    protected void onFrame(byte[] frame, boolean whole) {
        boolean pushed = ready && subscriptions.isPush(frame, links.identity.protocol());
        if (equals(session.replies.streaming())) {
            session.replies.finish();
            if (!pushed) {
                due.remove().then().accept(Frames.NOTHING);
            }
        } else if (!whole || (!pushed && due.isEmpty())) {
            session.end();
        } else if (pushed) {
            boolean completes = subscriptions.completesCommand(frame);
            session.push(withTotalOfShardChannels(frame));
            if (completes) {
                due.remove().then().accept(Frames.NOTHING);
            }
        } else {
            Call call = due.remove();
            if (call.answers() == null) {
                session.gather(frame);
            }
            call.then().accept(gateway.explained(frame));
        }
    }

    /** A confirmation ends in the number of the client's shard channels, of which a node knows only its own. */
    private byte[] withTotalOfShardChannels(byte[] push) {
        String kind = Subscriptions.kindOf(push);
        if (!kind.equals("ssubscribe") && !kind.equals("sunsubscribe")) {
            return push;
        }
        int total = links.open().stream()
                .mapToInt(link -> link.subscriptions.shardChannels().size())
                .sum();
        String text = Ascii.text(push);
        return Ascii.bytes(text.substring(0, text.lastIndexOf(':') + 1) + total + "\r\n");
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
