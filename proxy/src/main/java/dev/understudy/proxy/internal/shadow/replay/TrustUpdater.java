package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Outcome.Basis;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.CommandTally;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.copy.WorkSchedule;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Updates each key's trust and history after a command, and asks for those in doubt to be copied. */
public final class TrustUpdater {
    private static final int MAX_KEYS_READ_BACK = 8;

    private final KeyTrust trust;
    private final WriteHistory history;
    private final Copier copier;
    private final LibraryCopier libraries;
    private final ShadowGuard guard;
    private final WorkSchedule schedule;
    private final IdentityHashMap<CommandTally, ReadBackSchedule> readBacks = new IdentityHashMap<>();
    private long skew;

    public TrustUpdater(
            KeyTrust trust,
            WriteHistory history,
            Copier copier,
            LibraryCopier libraries,
            ShadowGuard guard,
            WorkSchedule schedule) {
        this.guard = guard;
        this.schedule = schedule;
        this.trust = trust;
        this.history = history;
        this.copier = copier;
        this.libraries = libraries;
    }

    /** How far the servers' clocks are from ours and from each other, in milliseconds. */
    public long skew() {
        return skew;
    }

    public void setSkew(long millis) {
        skew = millis;
    }

    /**
     * For a command that showed no fault.
     *
     * @param doubt the doubt about the data that it ran on
     * @param differed whether the replies differed, in a way that was excused
     */
    void enter(Replay replay, List<Key> keys, Reason doubt, boolean differed, boolean shadowFailed, long now) {
        Exchange exchange = replay.exchange();
        if (exchange.traits().usesLibraries() && trust.librariesInDoubt()) {
            libraries.copy();
        }
        boolean changedNothing = exchange.failed() && shadowFailed;
        if (exchange.type().writes() && !changedNothing) {
            Reason after = doubtAfter(exchange, keys, doubt, differed, shadowFailed);
            if (!exchange.has(Trait.MANAGES_LIBRARIES)) {
                enterWrite(replay, keys, after, isUndisturbed(exchange, keys, doubt, differed, now), now);
            } else if (after != Reason.NONE) {
                trust.setLibrariesInDoubt(true);
            }
        }
        if (doubt != Reason.NONE) {
            keys.forEach(key -> copyIfInDoubt(key, differed));
        }
    }

    long readBackTime(long now) {
        return schedule.timeOfWrite(now);
    }

    /** For a client's write that matched. Its reply need not show what it stored, and no client may ever read that. */
    void readBackSometimes(Exchange write, List<Key> keys, long now) {
        if (!write.failed()
                && readBacks
                        .computeIfAbsent(write.type().tally(), command -> new ReadBackSchedule())
                        .takeTurn(readBackTime(now))) {
            keys.stream()
                    .limit(MAX_KEYS_READ_BACK)
                    .forEach(key -> copier.verifyLater(key, ExpiryWindow.millis(write.sentAt())));
        }
    }

    /** The doubt about which function a command calls. */
    Reason doubtAboutLibraries(Exchange exchange) {
        if (!exchange.traits().usesLibraries() || !trust.librariesInDoubt()) {
            return Reason.NONE;
        }
        libraries.copy();
        return Reason.SUSPECT_KEY;
    }

    /** After a fault the keys are suspect, so that what follows from it is not reported again. */
    void enterFault(Replay replay, List<Key> keys, Difference fault, boolean shadowFailed) {
        Exchange exchange = replay.exchange();
        boolean bothFailed = exchange.failed() && shadowFailed;
        boolean readInAnotherForm = !exchange.type().writes() && fault.basis() == Basis.FORM;
        if (readInAnotherForm || (bothFailed && (fault.basis() == Basis.FORM || fault.kind() == Kind.ERROR_WORDING))) {
            return;
        }
        if (exchange.has(Trait.MANAGES_LIBRARIES)) {
            trust.setLibrariesInDoubt(true);
        } else if (exchange.type().writes() && exchange.reach() != CommandType.Reach.NAMED_KEYS) {
            enterGap(JournalEntry.Gap.EVERYTHING);
        }
        keys.forEach(this::suspect);
    }

    /**
     * Whether it is a write that found nothing to take on the primary, such as a pop from an empty list, and might find
     * data that is not ours on the shadow. No client would ever see what it took there.
     */
    boolean mayTakeOthersData(Exchange exchange) {
        return !guard.mayOverwrite()
                && exchange.type().writes()
                && exchange.script() == null
                && Writes.foundNothing(exchange)
                && Key.of(exchange).stream().anyMatch(key -> trust.status(key).doubt() == Reason.SUSPECT_KEY);
    }

    /** For a command that was not sent to the shadow because its keys are suspect. */
    void holdBack(Exchange exchange) {
        exchange.count(Reason.SUSPECT_KEY);
        Key.of(exchange).forEach(copier::request);
    }

    public void enterGap(JournalEntry.Gap gap) {
        if (gap.keys().isEmpty()) {
            trust.doubtEverything(Reason.SUSPECT_KEY);
            history.clear();
        } else {
            Key.of(gap.database(), gap.keys()).forEach(this::suspect);
        }
    }

    private static Reason doubtAfter(Exchange exchange, Reason before, boolean differed, boolean shadowFailed) {
        Reason doubt = Writes.overwrites(exchange) && !shadowFailed ? Reason.NONE : before;
        if ((differed && before == Reason.NONE && !exchange.raced())
                || Writes.varies(exchange.traits(), exchange.command())) {
            doubt = doubt.or(Reason.NONDETERMINISTIC);
        }
        return exchange.raced() ? doubt.or(Reason.RACE) : doubt;
    }

    private Reason doubtAfter(
            Exchange exchange, List<Key> keys, Reason before, boolean differed, boolean shadowFailed) {
        boolean movesDeadline = exchange.has(Trait.MOVES_EXPIRY)
                && keys.stream().anyMatch(key -> trust.status(key).window().exists());
        return doubtAfter(exchange, before, differed, shadowFailed)
                .or(movesDeadline ? Reason.NEAR_EXPIRY : Reason.NONE);
    }

    /** Whether a write gives no excuse for a difference in content that its keys did not have before. */
    private boolean isUndisturbed(Exchange exchange, List<Key> keys, Reason before, boolean differed, long now) {
        Reason own = doubtAfter(exchange, keys, Reason.NONE, differed && before != Reason.SUSPECT_KEY, false);
        long sentAt = ExpiryWindow.millis(exchange.sentAt());
        Reason stored = Reason.NONE;
        for (Key key : keys) {
            KeyStatus status = trust.status(key);
            boolean excused = status.doubt() != Reason.NONE && !status.undisturbed();
            if (excused || status.window().overlaps(sentAt, now) || (status.isUnverified() && keys.size() > 1)) {
                return false;
            }
            stored = stored.or(status.doubt());
        }
        // A key whose deadline is unknown may have expired on one server alone before any later write.
        return before == stored && before != Reason.NEAR_EXPIRY && (own == Reason.NONE || own == Reason.NEAR_EXPIRY);
    }

    private void enterWrite(Replay replay, List<Key> keys, Reason doubt, boolean undisturbed, long now) {
        Exchange exchange = replay.exchange();
        if (exchange.reach() == CommandType.Reach.WIPE || exchange.has(Trait.SWAPS_DATABASES)) {
            enterWholeDatabases(exchange, doubt);
            return;
        }

        boolean overwrote = Writes.overwrites(exchange) && !exchange.failed();
        ExpiryWindow window = exchange.failed() ? null : Writes.window(exchange, now, skew);
        if (overwrote || window != null || doubt != Reason.NONE) {
            for (Key key : keys) {
                restate(key, doubt, undisturbed, overwrote, window, exchange.has(Trait.EXPIRES_FIELDS));
                if (trust.status(key).lacksOnlyDeadline()) {
                    copier.verify(key, ExpiryWindow.millis(exchange.sentAt()));
                }
            }
        }
        history.add(keys, replay.command(), overwrote);
    }

    private void restate(
            Key key,
            Reason doubt,
            boolean undisturbed,
            boolean overwrote,
            @Nullable ExpiryWindow window,
            boolean ofFields) {
        KeyStatus before = overwrote ? KeyStatus.of(Reason.NONE) : trust.status(key);
        ExpiryWindow after = before.window();
        if (window != null) {
            after = ofFields || after.isEndless() ? trust.widened(after, window) : window;
        }
        trust.set(key, new KeyStatus(before.doubt().or(doubt), after, undisturbed && doubt != Reason.NONE));
        if (doubt != Reason.NONE) {
            copier.request(key);
        }
    }

    private void enterWholeDatabases(Exchange exchange, Reason doubt) {
        byte[][] command = exchange.command();
        switch (exchange.type().name()) {
            case "flushall" -> trust.wipeEverything();
            case "flushdb" -> trust.wipe(exchange.database());
            default -> trust.swap((int) Arguments.integer(command, 1, 0), (int) Arguments.integer(command, 2, 0));
        }
        history.clear();
        if (doubt != Reason.NONE) {
            trust.doubtEverything(doubt);
        }
    }

    private void suspect(Key key) {
        trust.doubt(key, Reason.SUSPECT_KEY);
        copier.request(key);
    }

    private void copyIfInDoubt(Key key, boolean differed) {
        if (trust.status(key).doubt() != Reason.NONE) {
            copier.request(key, differed);
        }
    }
}
