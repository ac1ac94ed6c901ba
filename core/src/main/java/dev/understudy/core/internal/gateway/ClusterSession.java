package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.util.concurrent.Future;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client of a cluster's gateway. It starts the client's commands, answers them in order, and bounds what it holds. */
final class ClusterSession extends ChannelInboundHandlerAdapter {
    /** For the replies that cannot be passed on as they come: those to be merged, and those ahead of a redirected command. */
    static final int MAX_HELD_BYTES = (int) Math.min(Runtime.getRuntime().maxMemory() / 8, 1 << 30);

    private static final int MAX_STARTED = 1024;

    /** For commands in flight and replies that are ahead of their turn, while the gateway has memory to spare. */
    private static final int WINDOW_BYTES = 4 << 20;

    private static final int ARGUMENT_BYTES = 64;
    private static final int TICK_SECONDS = 10;
    private static final byte[][] NO_COMMAND = {};

    /** A command, from when it is read until its reply is written. */
    private final class Turn {
        final byte[][] command;
        final long weight;

        @Nullable
        Plan plan;

        byte @Nullable [] reply;

        Turn(byte[][] command) {
            this.command = command;
            this.weight = weigh(command);
        }

        Plan plan() {
            if (plan == null) {
                plan = router.plan(command);
            }
            return plan;
        }
    }

    final Replies replies;

    private final Channel client;
    private final NodeLinks links;
    private final ClusterRouter router;
    private final GatewayMemory memory;
    private final GatewayMemory.Share share;
    private final Requests requests = new Requests();
    private final Deque<Turn> started = new ArrayDeque<>();
    private final Future<?> ticks;
    private @Nullable Turn next;
    private long startedBytes;
    private long replyBytes;
    private long gatheredBytes;
    private long bytesAtLastTick;
    private boolean inputEnded;
    private boolean leaving;

    ClusterSession(ClusterGateway gateway, Channel client) {
        this.client = client;
        this.replies = new Replies(client);
        this.links = new NodeLinks(gateway, this);
        this.router = new ClusterRouter(gateway, links, client);
        this.memory = gateway.memory;
        this.share = memory.new Share(this::advance);
        ticks = gateway.loop.scheduleWithFixedDelay(this::tick, TICK_SECONDS, TICK_SECONDS, TimeUnit.SECONDS);
    }

    /** About how much of the heap a command holds. */
    static long weigh(byte[][] command) {
        long weight = 0;
        for (byte[] argument : command) {
            weight += ARGUMENT_BYTES + argument.length;
        }
        return weight;
    }

    /** Sends what no command is waiting for, such as a published message. */
    void push(byte[] frame) {
        deliver();
        replies.write(frame);
    }

    /** Writes the replies whose turn has come, and gives the very command that is to be answered next. */
    byte @Nullable [][] due() {
        deliver();
        Turn oldest = started.peek();
        return oldest == null ? null : oldest.command;
    }

    /** Counts a node's reply that is kept until the command has its own. */
    void gather(byte[] frame) {
        gatheredBytes += started.isEmpty() ? 0 : frame.length;
    }

    /** Writes the replies whose turn has come, and starts the commands that may start. Called after every event. */
    void advance() {
        do {
            deliver();
        } while (!links.isClosed() && startNext());
        Turn oldest = started.peek();
        boolean done = oldest == null ? next == null : oldest.plan().pace() == Plan.Pace.BLOCKING;
        if ((inputEnded || leaving) && done) {
            end();
        }
        pace();
    }

    /** Hangs up after the replies so far. As with any server, the fate of the other commands is unknown. */
    void end() {
        if (!links.isClosed()) {
            deliver();
            links.close();
            replies.whenSent(() -> Loops.close(client));
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf in = (ByteBuf) message;
        try {
            if (!leaving) {
                requests.add(in);
            }
        } finally {
            in.release();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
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
        ticks.cancel(false);
        links.close();
        share.set(0);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(client);
    }

    /** Writes the replies whose turn has come. */
    void deliver() {
        for (Turn turn; (turn = started.peek()) != null && turn.reply != null; started.remove()) {
            replies.write(turn.reply);
            replyBytes -= turn.reply.length;
            startedBytes -= turn.weight;
            gatheredBytes = 0;
        }
    }

    /** A command is planned only once nothing that runs alone is ahead of it, since only those change the session. */
    private boolean startNext() {
        if (next == null && !leaving) {
            next = read();
        }
        Turn turn = next;
        Turn last = started.peekLast();
        if (turn == null || !client.isWritable()) {
            return false;
        }
        boolean full = started.size() >= MAX_STARTED || startedBytes + replyBytes > window();
        if (last != null && (full || !overlaps(last) || !overlaps(turn))) {
            return false;
        }
        next = null;
        started.add(turn);
        startedBytes += turn.weight;
        turn.plan().run().accept(reply -> {
            turn.reply = reply;
            replyBytes += reply.length;
        });
        return true;
    }

    private @Nullable Turn read() {
        try {
            byte[][] command = requests.next();
            if (command == null) {
                return null;
            }
            return Arguments.is(command, 0, "quit") ? lastTurn(Frames.OK) : new Turn(command);
        } catch (ProtocolException | RequestDecoder.TooLargeException e) {
            return lastTurn(FrameReader.error("ERR " + e.getMessage()));
        }
    }

    private Turn lastTurn(byte[] reply) {
        leaving = true;
        Turn turn = new Turn(NO_COMMAND);
        turn.plan = Plan.answer(reply);
        return turn;
    }

    /** Counts what is held, and reads only from the sockets whose bytes there is room for. */
    private void pace() {
        if (!client.isActive()) {
            return;
        }
        long complete = replyBytes + gatheredBytes + replies.postponedBytes();
        long early = complete + links.keptBytes();
        long input = requests.bytes() + (next == null ? 0 : next.weight);
        share.set(early + input + startedBytes + router.queuedBytes() + replies.unsentBytes());
        if (complete > MAX_HELD_BYTES) {
            end();
        }
        links.readFrom(link -> client.isWritable() && (early <= window() || isNeeded(link)));
        client.config().setAutoRead(!links.isClosed() && hasRoomForInput(input));
    }

    /** Whether the client can get no further unless this link is read. */
    private boolean isNeeded(NodeLink link) {
        if (replies.streaming() != null) {
            return link.equals(replies.streaming());
        }
        Turn oldest = started.peek();
        return link.canStream() || ((oldest == null || links.isAwaited(link, oldest.plan())) && share.mayGrow());
    }

    /** Many clients send a whole pipeline before they read, so we read far ahead while we can. */
    private boolean hasRoomForInput(long input) {
        if (next != null) {
            return !memory.isSpent() && input < memory.limit() / 2;
        }
        if (started.isEmpty() && client.isWritable()) {
            return share.mayGrow();
        }
        return !memory.isSpent() || share.bytes() <= GatewayMemory.SMALL;
    }

    private int window() {
        return memory.isSpent() ? GatewayMemory.LEAST_READ : WINDOW_BYTES;
    }

    private void tick() {
        links.open().forEach(NodeLink::keepAlive);
        boolean stalled = share.bytes() == bytesAtLastTick && (started.isEmpty() || !client.isWritable());
        bytesAtLastTick = share.bytes();
        if (stalled && share.keepsOthersWaiting()) {
            Loops.close(client);
        }
    }

    private static boolean overlaps(Turn turn) {
        return turn.plan().pace() == Plan.Pace.OVERLAPPING;
    }
}
