package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.channel.EventLoop;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * WAIT and WAITAOF cover only the writes of their own connection. So they are sent on each lane that carried the client's
 * writes as well, and the client is told the lowest count. A lane that does not answer in time counts as zero.
 */
final class LaneWait {
    /** Redis looks at timeouts only ten times a second. */
    private static final int SLACK_MILLIS = 200;

    private final LaneSelector router;
    private final Map<Lane, Reply> answers = new HashMap<>();
    private final int asked;
    private boolean overdue;
    private @Nullable Runnable finish;

    LaneWait(EventLoop loop, LaneSelector router, byte[][] command) {
        this.router = router;
        List<Lane> lanes = router.takeOverWrittenLanes();
        asked = lanes.size();
        lanes.forEach(lane -> lane.send(command, PendingCommand.orNull(frame -> {
            answers.put(lane, frame == null ? Reply.Nil.BULK : FrameReader.decode(frame));
            finishIfDue();
        })));
        long timeout = Arguments.integer(command, command.length - 1, 0);
        if (timeout > 0) {
            Loops.after(loop, Math.min(timeout, Integer.MAX_VALUE) + SLACK_MILLIS, () -> {
                overdue = true;
                finishIfDue();
            });
        }
    }

    /** Given the reply on the client's own connection, tells {@code then} what the client is to be told. */
    void combine(byte[] own, Consumer<byte[]> then) {
        if (FrameReader.isError(own)) {
            then.accept(own);
            return;
        }
        finish = () -> then.accept(RespEncoder.toBytes(lowest(FrameReader.decode(own)), Protocol.RESP2));
        finishIfDue();
    }

    private void finishIfDue() {
        Runnable due = finish;
        if (due != null && (overdue || answers.size() == asked)) {
            finish = null;
            due.run();
        }
    }

    private Reply lowest(Reply own) {
        Reply lowest = answers.size() < asked ? lower(own, Reply.Nil.BULK) : own;
        for (Map.Entry<Lane, Reply> answer : answers.entrySet()) {
            lowest = lower(lowest, answer.getValue());
            // Its writes have reached all that the own connection counts, so that one speaks for both from now on.
            if (lower(own, answer.getValue()).equals(own)
                    && !lower(own, Reply.Nil.BULK).equals(own)) {
                router.forgetWrites(answer.getKey());
            }
        }
        return lowest;
    }

    /** A count, or WAITAOF's two. Whatever is no number counts as zero. */
    private static Reply lower(Reply one, @Nullable Reply other) {
        if (one instanceof Reply.Array counts) {
            return new Reply.Array(IntStream.range(0, counts.elements().size())
                    .mapToObj(i -> lower(counts.elements().get(i), Fields.get(other, i)))
                    .toList());
        }
        return Reply.integer(Math.min(Fields.integer(one, 0), Fields.integer(other, 0)));
    }
}
