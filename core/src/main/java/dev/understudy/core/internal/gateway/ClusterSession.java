package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.concurrent.Future;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One client of a cluster's gateway. It starts the client's commands, answers them in order, and bounds what it holds. */
final class ClusterSession extends ByteToMessageDecoder {
    private static final int MAX_STARTED = 1024;
    /** For each of: commands not yet started, commands in flight, and replies that are ahead of their turn. */
    private static final int MAX_BYTES = 4 << 20;

    private static final int ARGUMENT_BYTES = 32;
    private static final int KEEP_ALIVE_SECONDS = 10;

    /** A command, from its arrival until its reply is written. */
    private static final class Turn {
        final Supplier<Plan> planner;
        final long weight;

        @Nullable
        Plan plan;

        byte @Nullable [] reply;

        Turn(Supplier<Plan> planner, long weight) {
            this.planner = planner;
            this.weight = weight;
        }

        Plan plan() {
            if (plan == null) {
                plan = planner.get();
            }
            return plan;
        }
    }

    private final Channel client;
    private final Outbox outbox;
    private final NodeLinks links;
    private final ClusterRouter router;
    private final RequestDecoder requests = new RequestDecoder();
    private final Deque<Turn> waiting = new ArrayDeque<>();
    private final Deque<Turn> started = new ArrayDeque<>();
    private final Future<?> keepAlive;
    private long waitingBytes;
    private long startedBytes;
    private long replyBytes;
    private boolean inputEnded;

    ClusterSession(ClusterGateway gateway, Channel client) {
        this.client = client;
        this.outbox = new Outbox(client);
        this.links = new NodeLinks(gateway, this);
        this.router = new ClusterRouter(gateway, links);
        requests.setAuthenticated(true); // Only the nodes know.
        keepAlive = gateway.loop.scheduleWithFixedDelay(
                () -> links.open().forEach(NodeLink::keepAlive),
                KEEP_ALIVE_SECONDS,
                KEEP_ALIVE_SECONDS,
                TimeUnit.SECONDS);
    }

    /** About how much of the heap a command holds. */
    static long weigh(byte[][] command) {
        long weight = 0;
        for (byte[] argument : command) {
            weight += ARGUMENT_BYTES + argument.length;
        }
        return weight;
    }

    Protocol protocol() {
        return links.identity.protocol();
    }

    /** Sends what no command is waiting for, such as a published message. */
    void push(byte[] frame) {
        deliver();
        outbox.write(frame);
    }

    /** Writes the replies whose turn has come, and starts the commands that may start. Called after every event. */
    void advance() {
        do {
            deliver();
        } while (!links.isClosed() && startNext());
        Turn oldest = started.peek();
        if (inputEnded && (oldest == null ? waiting.isEmpty() : oldest.plan().pace() == Plan.Pace.BLOCKING)) {
            end();
        } else if (client.isWritable() && replyBytes > MAX_BYTES && oldest != null) {
            links.readOnlyFor(oldest.plan().slot());
        } else {
            links.setPaused(!client.isWritable());
        }
        client.config().setAutoRead(waitingBytes < MAX_BYTES);
    }

    /** Hangs up after the replies so far. As with any server, the fate of the other commands is unknown. */
    void end() {
        if (!links.isClosed()) {
            deliver();
            links.close();
            outbox.whenSent(() -> Loops.close(client));
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> unused) {
        try {
            for (byte[][] next; !inputEnded && (next = requests.next(in)) != null; ) {
                byte[][] command = next;
                if (Arguments.is(command, 0, "quit")) {
                    endWith(Frames.OK);
                } else if (command.length > 0) {
                    add(new Turn(() -> router.plan(command), weigh(command)));
                }
            }
        } catch (ProtocolException | RequestDecoder.TooLargeException e) {
            endWith(FrameReader.error("ERR " + e.getMessage()));
        }
        if (inputEnded) {
            in.skipBytes(in.readableBytes());
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        discardSomeReadBytes();
        advance();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        context.executor().execute(this::advance);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            inputEnded = true;
            advance();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        keepAlive.cancel(false);
        links.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(client);
    }

    private void add(Turn turn) {
        waiting.add(turn);
        waitingBytes += turn.weight;
    }

    private void endWith(byte[] reply) {
        add(new Turn(() -> Plan.answer(reply), 0));
        inputEnded = true;
    }

    private void deliver() {
        for (Turn turn; (turn = started.peek()) != null && turn.reply != null; started.remove()) {
            outbox.write(turn.reply);
            replyBytes -= turn.reply.length;
            startedBytes -= turn.weight;
        }
    }

    /** A command is planned only once nothing that runs alone is ahead of it, since only those change the session. */
    private boolean startNext() {
        Turn next = waiting.peek();
        Turn last = started.peekLast();
        if (next == null || !client.isWritable()) {
            return false;
        }
        boolean full = started.size() >= MAX_STARTED || startedBytes + replyBytes > MAX_BYTES;
        if (last != null && (full || !overlaps(last) || !overlaps(next))) {
            return false;
        }
        started.add(waiting.remove());
        waitingBytes -= next.weight;
        startedBytes += next.weight;
        next.plan().run().accept(reply -> {
            next.reply = reply;
            replyBytes += reply.length;
        });
        return true;
    }

    private static boolean overlaps(Turn turn) {
        return turn.plan().pace() == Plan.Pace.OVERLAPPING;
    }
}
