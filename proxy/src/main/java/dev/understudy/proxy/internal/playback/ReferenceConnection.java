package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A connection to the reference, which is sent turns and pairs the replies with them. SELECT and HELLO are slipped in as
 * the order passes from one kind of client to another. For the feed's thread.
 */
class ReferenceConnection extends FrameReader {
    private static final int UNKNOWN = -1;

    /** A turn whose replies are due. With no turn, the reply to a command of our own that must succeed. */
    private record Due(@Nullable Turn turn, int replies) {}

    final ReferenceFeed feed;
    private final Channel channel;
    private final Outbox outbox;
    private final Deque<Due> due = new ArrayDeque<>();
    private final List<byte[]> replies = new ArrayList<>();
    private boolean allWhole = true;
    private int database;
    private Protocol protocol = Protocol.RESP2;

    ReferenceConnection(ReferenceFeed feed, Channel channel, Identity login) {
        this.feed = feed;
        this.channel = channel;
        outbox = new Outbox(channel);
        channel.pipeline().addLast(this);
        login.handshake().forEach(this::require);
    }

    final void send(Turn turn, long now) {
        if (database != turn.database) {
            database = turn.database;
            require(Commands.select(database));
        }
        if (protocol != turn.protocol) {
            protocol = turn.protocol;
            require(RespConnection.command("HELLO", Integer.toString(protocol.version())));
        }
        due.add(new Due(turn, turn.send(now)));
    }

    final void write(byte[][] command) {
        outbox.writeCommand(command);
    }

    final void forgetDatabase() {
        database = UNKNOWN;
    }

    /** Hangs up, and drops what is unanswered. */
    final void abort() {
        due.stream().map(Due::turn).filter(Objects::nonNull).forEach(Turn::drop);
        due.clear();
        Loops.close(channel);
    }

    final boolean isBusy() {
        return !due.isEmpty();
    }

    /** Whether a turn must be answered before the next is sent. */
    boolean takesOneTurnAtATime() {
        return false;
    }

    final void setPaused(boolean paused) {
        channel.config().setAutoRead(!paused);
    }

    /** @param whole false if a reply in it was too long to keep */
    final void journal(JournalEntry entry, boolean whole) {
        feed.journal(whole && entry.weight() <= feed.maxEntryBytes() ? entry : entry.omit(Reason.TOO_LARGE));
    }

    @Override
    protected final int onStart(byte type) {
        return feed.maxEntryBytes();
    }

    @Override
    protected void onFrame(byte[] frame, boolean whole) {
        if (frame[0] != '>') {
            takeReply(plain(frame, whole), whole);
        }
    }

    @Override
    public final void channelRead(ChannelHandlerContext context, Object message) {
        long now = System.nanoTime();
        super.channelRead(context, message);
        feed.afterRead(this, now);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        feed.fail("the reference closed the connection");
    }

    final void takeReply(byte[] frame, boolean whole) {
        Due oldest = due.peek();
        if (oldest == null) {
            feed.fail("the reference sent a reply to nothing");
        } else if (oldest.turn() == null) {
            due.remove();
            if (isError(frame)) {
                feed.fail("the reference refused a login, a database or a protocol");
            }
        } else {
            replies.add(frame);
            allWhole &= whole;
            if (replies.size() == oldest.replies()) {
                due.remove();
                oldest.turn().end(replies, allWhole);
                replies.clear();
                allWhole = true;
            }
        }
    }

    private void require(byte[][] command) {
        write(command);
        due.add(new Due(null, 1));
    }
}
