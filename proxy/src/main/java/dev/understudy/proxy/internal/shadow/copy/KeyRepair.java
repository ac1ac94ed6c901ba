package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The attempts to bring one key in step. It is compared before it is written, unless a gap or a reported mismatch
 * already accounts for whatever it holds. Both happen at the place in the journal where the primary was read.
 */
final class KeyRepair implements Snapshots.Receiver, KeyComparison.Receiver {
    /** A key counts towards the rate once, and once more for each so many bytes. */
    private static final int UNIT_BYTES = 4096;

    /** How often a suspect key is compared in a race before we give up on learning whether it differed. */
    private static final int RACED_COMPARISONS = 4;

    /** Matching replies outweigh no more than so many later ones that differ. */
    private static final int MAX_CREDIT = 8;

    /** What all repairs share. */
    record Tools(
            Snapshots snapshots,
            KeyComparison comparison,
            KeyWriter writer,
            DataFindings findings,
            KeyTrust trust,
            Allowance allowance,
            long maxBytes) {}

    /** How an attempt ends. */
    enum End {
        DONE,
        /** Clients were writing the key. */
        RACED,
        FAILED,
        /** Another attempt would end the same way. */
        HOPELESS
    }

    private final Key key;
    private final Tools tools;
    private final KeyTrust trust;
    private final Consumer<End> then;
    private int racedComparisons;
    private boolean botched;

    /** Whether it has been compared, and is to be written. */
    private boolean differs;

    /** By how many the replies that differed outnumber those that did not, since it was last written. */
    private int excessDifferences;

    /** If it is to be compared even when trusted, a time before the write that this is for. Else 0. */
    private long writtenAt;

    KeyRepair(Key key, Tools tools, Consumer<End> then) {
        this.key = key;
        this.tools = tools;
        this.trust = tools.trust();
        this.then = then;
    }

    void noteReply(boolean differed) {
        excessDifferences = Math.max(-MAX_CREDIT, excessDifferences + (differed ? 1 : -1));
    }

    void noteWrite(long millis) {
        writtenAt = writtenAt == 0 ? millis : writtenAt;
    }

    void attempt() {
        KeyStatus status = trust.status(key);
        if (status.doubt() == Reason.NONE && writtenAt == 0) {
            then.accept(End.DONE);
            return;
        }
        tools.allowance().spend(1);
        differs &= status.doubt() != Reason.NONE && !status.lacksOnlyDeadline();
        boolean accountedFor = status.doubt() == Reason.SUSPECT_KEY && !status.undisturbed();
        if (differs || (accountedFor && tools.writer().mayOverwrite())) {
            tools.snapshots().read(key, this);
        } else {
            tools.comparison().compare(key, this);
        }
    }

    @Override
    public boolean wants(long bytes) {
        return bytes <= tools.maxBytes();
    }

    @Override
    public void onRead(long bytes) {
        tools.allowance().spend((double) bytes / UNIT_BYTES);
    }

    @Override
    public void onObstacle(Snapshots.Obstacle obstacle) {
        then.accept(obstacle == Snapshots.Obstacle.LASTING ? End.HOPELESS : End.FAILED);
    }

    @Override
    public void onResult(KeyComparison.Result result) {
        KeyStatus status = result.status();
        if (provesNothing(result)) {
            onRacedResult(result);
        } else if (result.outcome() instanceof Outcome.Match && !needsPrimarysOrder(result)) {
            tools.findings().matched(result);
            if (status.doubt() != Reason.NONE
                    || !status.window().exists()
                    || status.window().isEndless()) {
                trust.set(key, new KeyStatus(Reason.NONE, windowOf(result)));
            }
            then.accept(End.DONE);
        } else if (result.outcome() instanceof Difference difference) {
            if (status.isUnverified()) {
                tools.findings().differedFromTheStart(key, difference);
            } else if (result.wasInStep() || differsBeyondItsDeadline(result, difference)) {
                tools.findings().diverged(result, difference);
            }
            trust.doubt(key, Reason.SUSPECT_KEY);
            replace(result);
        } else if (status.doubt() == Reason.NONE) {
            then.accept(End.DONE);
        } else {
            replace(result);
        }
    }

    @Override
    public void onSnapshot(Snapshots.Snapshot snapshot) {
        Reason doubt = trust.status(key).doubt();
        differs = false;
        // A snapshot from a race may be a write ahead of the journal or behind it, and would spoil a key that is right.
        boolean worthTheRisk = doubt == Reason.SUSPECT_KEY || excessDifferences > 0;
        if (doubt == Reason.NONE || (snapshot.overlap() == Overlap.ANY && !worthTheRisk)) {
            then.accept(End.RACED);
        } else {
            tools.writer().write(key, snapshot.state(), result -> onWritten(snapshot, result));
        }
    }

    /** A reading beside waiting pops serves to bring a key in step, but not to find fault with one. */
    private static boolean provesNothing(KeyComparison.Result result) {
        boolean wouldReport = !(result.outcome() instanceof Outcome.Match)
                && (result.status().doubt() == Reason.NONE || result.status().undisturbed());
        return result.primary().overlap() == Overlap.ANY
                || (result.primary().overlap() == Overlap.WAITING_POPS && wouldReport);
    }

    /** After a race, equal hashes may list their fields in another order, and a script would see that. */
    private boolean needsPrimarysOrder(KeyComparison.Result result) {
        return result.status().doubt() != Reason.NONE
                && !result.status().undisturbed()
                && tools.writer().mayOverwrite()
                && !result.primary().state().content().equals(result.shadow().content());
    }

    /** A reading in a race proves nothing. But if it is equal, equal replies can count from now on. */
    private void onRacedResult(KeyComparison.Result result) {
        boolean suspect = result.status().doubt() == Reason.SUSPECT_KEY;
        if (result.outcome() instanceof Outcome.Match) {
            tools.findings().matched(result);
            excessDifferences = 0;
            if (suspect) {
                trust.set(key, new KeyStatus(Reason.RACE, windowOf(result)));
            }
        } else if (mayReplace(result)) {
            differs = suspect ? ++racedComparisons >= RACED_COMPARISONS : excessDifferences > 0;
        }
        then.accept(End.RACED);
    }

    /** A deadline that is unknown excuses its own value, and the absence of a key that has been about to expire. */
    private boolean differsBeyondItsDeadline(KeyComparison.Result result, Difference difference) {
        KeyState primary = result.primary().state();
        KeyState shadow = result.shadow();
        boolean bothExpire = primary.ttlMillis() >= 0 && shadow.ttlMillis() >= 0;
        return result.status().lacksOnlyDeadline()
                && writtenAt != 0
                && !result.status().window().overlaps(writtenAt, result.now())
                && !(difference.kind() == Kind.EXPIRY && bothExpire)
                && Stream.of(primary, shadow)
                        .allMatch(state -> state.fieldExpiries().soonest().isEmpty()
                                && (state.ttlMillis() < 0 || state.ttlMillis() > result.now() - writtenAt));
    }

    private boolean mayReplace(KeyComparison.Result result) {
        return tools.writer().mayOverwrite() || !result.shadow().exists();
    }

    /** The shadow has gone on since it was compared, so the primary is read again. */
    private void replace(KeyComparison.Result result) {
        writtenAt = 0;
        if (mayReplace(result)) {
            differs = true;
            tools.snapshots().read(key, this);
        } else {
            then.accept(End.HOPELESS);
        }
    }

    private void onWritten(Snapshots.Snapshot snapshot, KeyWriter.Result result) {
        if (result == KeyWriter.Result.WRITTEN) {
            boolean raced = snapshot.overlap() == Overlap.ANY;
            Reason doubt = raced ? Reason.RACE : Reason.NONE;
            trust.set(key, new KeyStatus(doubt, windowOf(snapshot.state(), snapshot.readAt())));
            excessDifferences = 0;
            then.accept(raced ? End.RACED : End.DONE);
        } else if (result == KeyWriter.Result.BOTCHED && snapshot.overlap() != Overlap.ANY && !botched) {
            // Comparing it now makes the finding. Otherwise the fault would keep its own key in doubt.
            botched = true;
            trust.set(key, new KeyStatus(Reason.NONE, windowOf(snapshot.state(), snapshot.readAt())));
            noteWrite(snapshot.readAt());
            then.accept(End.FAILED);
        } else {
            trust.doubt(key, Reason.SUSPECT_KEY);
            then.accept(result == KeyWriter.Result.REFUSED || botched ? End.HOPELESS : End.FAILED);
        }
    }

    private ExpiryWindow windowOf(KeyComparison.Result result) {
        KeyState primary = result.primary().state();
        long readAt = result.primary().readAt();
        ExpiryWindow window = windowOf(primary, readAt).and(windowOf(result.shadow(), readAt));
        if (primary.fieldExpiries().soonest().isEmpty()) {
            return window;
        }
        long slack = primary.widestGapTo(result.shadow()) + result.now() - readAt;
        return trust.widened(window, new ExpiryWindow(window.start(), slack));
    }

    private ExpiryWindow windowOf(KeyState state, long readAt) {
        long now = ExpiryWindow.millis(System.nanoTime()) + 1;
        ExpiryWindow ofKey =
                state.ttlMillis() < 0 ? ExpiryWindow.NONE : ExpiryWindow.after(state.ttlMillis(), readAt, now);
        OptionalLong firstField = state.fieldExpiries().soonest();
        return firstField.isEmpty()
                ? ofKey
                : trust.widened(ofKey, ExpiryWindow.after(firstField.getAsLong(), readAt, now));
    }
}
