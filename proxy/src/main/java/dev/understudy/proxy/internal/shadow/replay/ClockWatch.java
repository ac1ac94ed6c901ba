package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether a clock has been stepped, which moves every deadline on its server. It asks only when there is a
 * difference that this could explain.
 */
public final class ClockWatch {
    /** Servers round their clocks, and read them once for many commands. */
    private static final long MARGIN_MILLIS = 5;

    private static final List<byte[][]> TIME = List.<byte[][]>of(RespConnection.command("TIME"));

    /** A clock is ahead of {@link ExpiryWindow#millis}, which never steps, by something between these. */
    private record Offset(long least, long most) {
        static Offset ofOurs(long ahead) {
            long offset = System.currentTimeMillis() - now() + ahead;
            return new Offset(offset, offset);
        }

        /** From a reply to TIME that has just come. A server that will not tell is taken to be as it was. */
        Offset reread(@Nullable List<Reply> replies, long sentAt) {
            try {
                if (replies == null || replies.isEmpty()) {
                    return this;
                }
                long theirs = Fields.unixMillis(replies.get(0));
                return new Offset(theirs - now(), theirs - sentAt);
            } catch (NumberFormatException refused) {
                return this;
            }
        }

        boolean fits(Offset other) {
            return least <= other.most + MARGIN_MILLIS && other.least <= most + MARGIN_MILLIS;
        }

        /** What both readings allow. */
        Offset and(Offset other) {
            long low = Math.max(least, other.least);
            long high = Math.min(most, other.most);
            return low <= high ? new Offset(low, high) : this;
        }

        long farthestFrom(Offset ours) {
            return Math.max(Math.abs(least - ours.least), Math.abs(most - ours.most));
        }
    }

    private record Clocks(Offset ours, Offset primary, Offset shadow) {
        boolean fit(Clocks other) {
            return ours.fits(other.ours) && primary.fits(other.primary) && shadow.fits(other.shadow);
        }

        Clocks and(Clocks other) {
            return new Clocks(ours, primary.and(other.primary), shadow.and(other.shadow));
        }
    }

    private final Probes probes;
    private final ShadowConnector connector;
    private final Executor afterAPause;
    private final KeyTrust trust;
    private final TrustUpdater updater;
    private Clocks known;
    private List<Consumer<Reason>> waiting = new ArrayList<>();
    private boolean asking;

    /** @param primaryAhead as {@link Capabilities#clockOffset} */
    public ClockWatch(
            Probes probes,
            long primaryAhead,
            ShadowConnector connector,
            Executor afterAPause,
            KeyTrust trust,
            TrustUpdater updater) {
        this.probes = probes;
        this.connector = connector;
        this.afterAPause = afterAPause;
        this.trust = trust;
        this.updater = updater;
        known = new Clocks(Offset.ofOurs(0), Offset.ofOurs(primaryAhead), Offset.ofOurs(0));
    }

    /**
     * Starts anew with the shadow's clock.
     *
     * @param ahead as {@link Capabilities#clockOffset}
     */
    public void shadowConnected(long ahead) {
        adopt(new Clocks(known.ours(), known.primary(), Offset.ofOurs(ahead)));
    }

    /** Tells what doubt falls on all that was judged up to now: NONE, or after a step NEAR_EXPIRY. */
    public void check(Consumer<Reason> then) {
        waiting.add(then);
        if (!asking) {
            ask();
        }
    }

    private void ask() {
        asking = true;
        List<Consumer<Reason>> asked = waiting;
        waiting = new ArrayList<>();
        read(first -> {
            if (first.fit(known)) {
                adopt(known.and(first));
                tell(asked, Reason.NONE);
            } else {
                afterAPause.execute(() -> read(second -> conclude(asked, first, second)));
            }
        });
    }

    /** A clock that stands still or wanders would seem to step at each look, and so excuse every wrong deadline. */
    private void conclude(List<Consumer<Reason>> asked, Clocks first, Clocks second) {
        if (!second.fit(first)) {
            tell(asked, Reason.NONE);
            return;
        }
        adopt(first.and(second));
        trust.doubtEverything(Reason.NEAR_EXPIRY);
        // These too were judged before the step was known.
        asked.addAll(waiting);
        waiting.clear();
        tell(asked, Reason.NEAR_EXPIRY);
    }

    private void tell(List<Consumer<Reason>> asked, Reason doubt) {
        asked.forEach(each -> each.accept(doubt));
        asking = false;
        if (!waiting.isEmpty()) {
            ask();
        }
    }

    private void read(Consumer<Clocks> then) {
        probes.ask(0, TIME, List.of(), answer -> {
            Offset primary = known.primary().reread(answer.replies(), ExpiryWindow.millis(answer.sentAt()));
            long sentAt = now();
            connector.run(
                    0,
                    TIME,
                    replies -> then.accept(
                            new Clocks(Offset.ofOurs(0), primary, known.shadow().reread(replies, sentAt))));
        });
    }

    private void adopt(Clocks clocks) {
        known = clocks;
        updater.setSkew(
                clocks.primary().farthestFrom(clocks.ours()) + clocks.shadow().farthestFrom(clocks.ours()));
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime());
    }
}
