package dev.understudy.proxy.internal.shadow.connection;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.proxy.internal.findings.Latency;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespConnection;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one connection to the shadow. Having only one is what makes the shadow run everything in the journal's order;
 * SELECT and HELLO are slipped in as the order passes from one kind of client to another.
 *
 * <p>Each batch ends with an ECHO of its number, and nothing in it is judged before that has come back. A shadow that
 * sends a reply too many or too few is caught there, and not by every later reply being wrong.
 */
public final class ShadowConnection extends FrameReader {
    private static final byte[] ECHO = Ascii.bytes("ECHO");
    private static final int UNKNOWN = -1;

    private static final class Batch {
        final List<ReplyHandler> steps = new ArrayList<>();
        /** For each step, how many replies there are up to its last. */
        int[] ends = new int[16];

        final List<byte[]> replies = new ArrayList<>();
        int commands;
        long replyBytes;
        long sentAt;
        String marker = "";
    }

    private final Channel channel;
    private final Outbox outbox;
    private final Capabilities capabilities;
    private final int maxReplyBytes;
    private final Latency latency;
    private final Consumer<String> onFailure;
    private final Deque<Batch> unanswered = new ArrayDeque<>();
    private Batch open = new Batch();
    private long batches;
    private long lastProgress;
    private int database;
    private @Nullable Protocol protocol = Protocol.RESP2;
    private boolean failed;

    ShadowConnection(
            Channel channel,
            Capabilities capabilities,
            int maxReplyBytes,
            Latency latency,
            Consumer<String> onFailure) {
        this.channel = channel;
        this.outbox = new Outbox(channel);
        this.capabilities = capabilities;
        this.maxReplyBytes = maxReplyBytes;
        this.latency = latency;
        this.onFailure = onFailure;
        channel.pipeline().addLast(this);
    }

    public boolean supports(int database, Protocol protocol) {
        return database < capabilities.databases() && (protocol == Protocol.RESP2 || capabilities.speaksResp3());
    }

    /** Makes the next commands run in this database and protocol, as far as the shadow has them. */
    public void enter(int database, Protocol protocol) {
        if (this.database != database && capabilities.databases() > 1) {
            require(Commands.select(database));
        }
        if (this.protocol != protocol && capabilities.speaksResp3()) {
            require(RespConnection.command("HELLO", Integer.toString(protocol.version())));
        }
        this.database = database;
        this.protocol = protocol;
    }

    /** A client's command may have changed the database or the protocol. */
    public void forgetPlace() {
        database = UNKNOWN;
        protocol = null;
    }

    /** Sends a command without which nothing after it makes sense. */
    void require(byte[][] command) {
        write(command);
        then(new ReplyHandler() {
            @Override
            public boolean settle(List<byte[]> replies, long now) {
                if (isError(replies.get(0))) {
                    fail("it refused " + Ascii.text(command[0]));
                }
                return false;
            }

            @Override
            public void drop() {}
        });
    }

    public void write(byte[][] command) {
        outbox.writeCommand(command);
        open.commands++;
    }

    /** Gives the step the replies to all that was written since the last one. */
    public void then(ReplyHandler step) {
        int count = open.steps.size();
        if (count == open.ends.length) {
            open.ends = Arrays.copyOf(open.ends, 2 * count);
        }
        open.ends[count] = open.commands;
        open.steps.add(step);
    }

    public void endBatch() {
        Batch batch = open;
        open = new Batch();
        batch.marker = "understudy:" + ++batches + ";";
        batch.sentAt = System.nanoTime();
        if (unanswered.isEmpty()) {
            lastProgress = batch.sentAt;
        }
        unanswered.add(batch);
        outbox.writeCommand(new byte[][] {ECHO, Ascii.bytes(batch.marker)});
    }

    /** Ends a batch that was begun outside the journal's. */
    void endBatchIfBegun() {
        if (!failed && !open.steps.isEmpty()) {
            endBatch();
        }
    }

    void failIfSilentFor(Duration timeout) {
        if (!unanswered.isEmpty() && System.nanoTime() - lastProgress > timeout.toNanos()) {
            fail("no reply within " + timeout.toMillis() + " ms");
        }
    }

    /** Ends the link, and drops whatever is unanswered. */
    void fail(String why) {
        if (failed) {
            return;
        }
        failed = true;
        if (channel.isOpen()) {
            // A reset, so that a frozen shadow does not wake to old commands after we have begun afresh.
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
            channel.pipeline().firstContext().close().addListener(closed -> {});
        }
        onFailure.accept(why);
        unanswered.add(open);
        while (!unanswered.isEmpty()) {
            unanswered.remove().steps.forEach(ReplyHandler::drop);
        }
    }

    @Override
    protected int onStart(byte type) {
        return maxReplyBytes;
    }

    @Override
    protected void onBytes(ByteBuf in, int from, int length) {
        Batch batch = unanswered.peek();
        if (batch == null) {
            return;
        }
        batch.replyBytes += length;
        if (batch.replyBytes > 4L * maxReplyBytes) {
            fail("its replies are too long");
        }
    }

    @Override
    protected void onFrame(byte[] sent, boolean whole) {
        byte[] frame = plain(sent, whole);
        if (failed || frame[0] == '>') {
            return; // RESP3 lets a server push what nobody asked for.
        }
        Batch batch = unanswered.peek();
        if (batch == null) {
            fail("it sent a reply to nothing");
        } else if (!whole) {
            fail("its replies are too long");
        } else if (startsWith(frame, "-LOADING ") || startsWith(frame, "-BUSY ")) {
            fail("it is loading, or busy with a script");
        } else if (startsWith(frame, "-CLUSTERDOWN ") || startsWith(frame, "-TRYAGAIN ")) {
            fail("its cluster is not serving all slots");
        } else if (frame.length < 64 && frame[0] != ':' && isMarker(frame, batch)) {
            finish(batch.replies.size() == batch.commands, null);
        } else if (batch.replies.size() < batch.commands) {
            batch.replies.add(frame);
        } else {
            finish(isError(frame) && !capabilities.echoes(), null);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        lastProgress = System.nanoTime();
        try {
            super.channelRead(context, message);
        } catch (ProtocolException e) {
            if (unanswered.isEmpty()) {
                fail("it sent what is not RESP");
            } else {
                finish(false, e);
            }
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        fail("it closed the connection");
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        fail(String.valueOf(cause.getMessage()));
    }

    private static boolean isMarker(byte[] frame, Batch batch) {
        return frame.length > batch.marker.length()
                && frame[frame.length - 3] == ';'
                && Ascii.text(frame).contains(batch.marker);
    }

    /** Of a batch that is out of step, only the replies up to the first fault can be believed. */
    private void finish(boolean inStep, @Nullable ProtocolException garbage) {
        Batch batch = unanswered.remove();
        long now = System.nanoTime();
        if (batch.commands > 0) {
            latency.record(now - batch.sentAt);
        }
        long millis = ExpiryWindow.millis(now) + 1;
        boolean believable = true;
        int next = 0;
        try {
            for (int start = 0; next < batch.steps.size() && believable && !failed; start = batch.ends[next - 1]) {
                int end = batch.ends[next];
                ReplyHandler step = batch.steps.get(next++);
                believable = end <= batch.replies.size();
                if (believable) {
                    believable = !step.settle(batch.replies.subList(start, end), millis) || inStep;
                } else if (garbage != null) {
                    step.garbled(garbage);
                } else {
                    step.drop();
                }
            }
        } finally {
            batch.steps.subList(next, batch.steps.size()).forEach(ReplyHandler::drop);
        }
        if (!inStep) {
            fail(garbage == null ? "its replies are out of step" : "it sent what is not RESP");
        }
    }
}
