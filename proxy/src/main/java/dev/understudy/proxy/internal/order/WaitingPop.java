package dev.understudy.proxy.internal.order;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.resp.Reply;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A blocking pop, as the calls that pass it see it.
 *
 * <p>An idle consumer overlaps all that is done to its queue. To call each overlap a race would keep every queue in
 * doubt for good. But a pop can have gone before a call only if there was something to take. So the call is given the
 * pop's keys, and the shadow side takes it to have raced only if one of them holds data at that place in the journal.
 */
final class WaitingPop {
    /** For so long a call waits to hear whether the pop has been served. The answer makes for a better guess. */
    private static final long GRACE_NANOS = TimeUnit.MILLISECONDS.toNanos(25);

    private static final int MAX_AWAITED_KEYS = 16;

    private final Exchange exchange;
    private final boolean moves;
    private final List<byte[]> sources;

    /** When the primary answered the first call that overlapped it, or the last such write. Null before that. */
    private @Nullable Long quietSince;

    private boolean passedByAWrite;

    /** Whether its key may have been copied while the reply was on its way. */
    private boolean passedByAProbe;

    /** The last write to pass it since then. */
    private KeyAccess lastWrite = KeyAccess.NONE;

    private WaitingPop(Exchange exchange) {
        this.exchange = exchange;
        moves = exchange.has(Trait.POPS_AND_PUSHES);
        sources = moves ? exchange.keys().subList(0, 1) : exchange.keys();
    }

    static @Nullable WaitingPop of(KeyAccess access) {
        Exchange first = access.commands().isEmpty() ? null : access.commands().get(0);
        return first != null && first.isBlockingPop() && first.command().length > 2 ? new WaitingPop(first) : null;
    }

    /** False where the pop's keys cannot tell their order, as for a call that sees only where it puts its element. */
    boolean mayBePassedBy(PrimaryCall call) {
        return !moves || (!call.isProbe() && (call.access.isGlobal() || holds(call.access.keys(), sources.get(0))));
    }

    /** Whether an answered call has waited long enough for this pop, which is the next on its connection. */
    boolean hadItsChance(PrimaryCall call, long now) {
        quietSince = quietSince == null ? call.answeredAt : quietSince;
        return now - quietSince >= GRACE_NANOS;
    }

    /** Marks what is left open by putting the call before the pop, which is {@code self}. */
    void letPass(PrimaryCall call, PrimaryCall self, long now) {
        boolean silent = !self.isAnswered() && self.queue.isBlockedOn(self);
        boolean surelyWaiting = silent && quietSince != null && now - quietSince >= Sequencer.PATIENCE.toNanos();
        if (call.writes) {
            passedByAWrite = true;
            lastWrite = call.access;
            quietSince = quietSince == null ? call.answeredAt : Math.max(quietSince, call.answeredAt);
        }
        if (surelyWaiting || !self.writes) {
            return;
        }
        if (call.isProbe()) {

            call.overlap = call.overlap.or(silent ? Overlap.WAITING_POPS : Overlap.ANY);
            passedByAProbe = true;
            lastWrite = KeyAccess.NONE;
        } else if (call.pop != null && call.pop.isInterchangeableWith(this)) {
            call.overlap = call.overlap.or(Overlap.WAITING_POPS);
        } else {
            addSourcesTo(call);
        }
    }

    /**
     * Whether it may have run before a call that passed it. It may have timed out before a write, and it may have taken
     * its element before a probe, unless that element came after the probe.
     */
    boolean raced() {
        boolean served = !exchange.isNull() && !exchange.failed() && exchange.replyIsWhole();
        return !served ? passedByAWrite : (passedByAProbe && !lastWrite.carries(elementOf(exchange)));
    }

    /** What a blocking command got, as far as that is one string. */
    static @Nullable Reply elementOf(Exchange exchange) {
        Reply reply = FrameReader.decode(exchange.reply());
        return reply instanceof Reply.Bulk ? reply : Fields.get(reply, 1);
    }

    /** Whether the two leave the same data in either order, given that each takes the element that it did. */
    private boolean isInterchangeableWith(WaitingPop other) {
        return (!moves && !other.moves) || Arrays.deepEquals(withoutDestination(), other.withoutDestination());
    }

    private byte[][] withoutDestination() {
        return Arguments.with(exchange.command(), 2, new byte[0]);
    }

    private void addSourcesTo(PrimaryCall call) {
        for (byte[] key : sources) {
            if (!holds(call.awaitedKeys, key)) {
                call.raceIf(call.awaitedKeys.size() == MAX_AWAITED_KEYS);
                call.awaitedKeys = call.overlap == Overlap.ANY
                        ? List.of()
                        : Stream.concat(call.awaitedKeys.stream(), Stream.of(key))
                                .toList();
            }
        }
    }

    private static boolean holds(List<byte[]> keys, byte[] key) {
        return keys.stream().anyMatch(each -> Arrays.equals(each, key));
    }
}
