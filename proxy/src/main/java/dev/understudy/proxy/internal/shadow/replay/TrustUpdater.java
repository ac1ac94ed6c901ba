package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.trust.Doubt;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Enters in the ledger and the history what each command means for its keys, and asks for those in doubt to be copied. */
public final class TrustUpdater {
    private final KeyTrust trust;
    private final WriteHistory history;
    private final Copier copier;
    private final LibraryCopier libraries;
    private long skew;

    public TrustUpdater(KeyTrust trust, WriteHistory history, Copier copier, LibraryCopier libraries) {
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
    void enter(Replay replay, List<Key> keys, Doubt doubt, boolean differed, boolean shadowFailed, long now) {
        Exchange exchange = replay.exchange();
        if (LibraryCopier.areUsedBy(exchange) && trust.librariesInDoubt()) {
            libraries.copy();
        }
        boolean changedNothing = exchange.failed() && shadowFailed && exchange.script() == null;
        if (exchange.type().writes() && !changedNothing) {
            Doubt after = doubtAfter(exchange, keys, doubt, differed, shadowFailed);
            if (!exchange.type().name().startsWith("function")) {
                enterWrite(replay, keys, after, now);
            } else if (after != Doubt.NONE) {
                trust.setLibrariesInDoubt(true);
            }
        }
        if (doubt != Doubt.NONE) {
            keys.forEach(this::copyIfInDoubt);
        }
    }

    /** After a fault the keys are suspect, so that what follows from it is not reported again. */
    void enterFault(Replay replay, List<Key> keys, Verdict.Fault fault) {
        Exchange exchange = replay.exchange();
        boolean bothFailed = exchange.failed() && fault.shadow() instanceof Reply.Err && exchange.script() == null;
        boolean readInAnotherForm = !exchange.type().writes() && fault.whateverTheData();
        if (readInAnotherForm
                || (bothFailed && (fault.whateverTheData() || fault.difference().kind() == Kind.ERROR_WORDING))) {
            return;
        }
        if (exchange.type().name().startsWith("function")) {
            trust.setLibrariesInDoubt(true);
        } else if (exchange.type().writes() && exchange.reach() != CommandType.Reach.NAMED_KEYS) {
            enterGap(JournalEntry.Gap.EVERYTHING);
        }
        keys.forEach(this::suspect);
    }

    public void enterGap(JournalEntry.Gap gap) {
        if (gap.keys().isEmpty()) {
            trust.doubtEverything(Doubt.SUSPECT);
            history.clear();
        } else {
            Key.of(gap.database(), gap.keys()).forEach(this::suspect);
        }
    }

    private static Doubt doubtAfter(Exchange exchange, Doubt before, boolean differed, boolean shadowFailed) {
        Doubt doubt = Writes.overwrites(exchange) && !shadowFailed ? Doubt.NONE : before;
        KnownScript script = exchange.script();
        if ((differed && before == Doubt.NONE && !exchange.raced())
                || Writes.varies(exchange)
                || (script != null && script.varies())) {
            doubt = doubt.or(Doubt.VARIES);
        }
        if (script != null && (script.movesDeadlines() || Writes.hasExpiryOption(exchange.command()))) {
            doubt = doubt.or(Doubt.EXPIRY);
        }
        return exchange.raced() ? doubt.or(Doubt.RACE) : doubt;
    }

    private Doubt doubtAfter(Exchange exchange, List<Key> keys, Doubt before, boolean differed, boolean shadowFailed) {
        boolean movesDeadline = Writes.carriesDeadline(exchange)
                && keys.stream().anyMatch(key -> trust.status(key).window().exists());
        return doubtAfter(exchange, before, differed, shadowFailed).or(movesDeadline ? Doubt.EXPIRY : Doubt.NONE);
    }

    private void enterWrite(Replay replay, List<Key> keys, Doubt doubt, long now) {
        Exchange exchange = replay.exchange();
        if (exchange.reach() == CommandType.Reach.WIPE || exchange.type().name().equals("swapdb")) {
            enterWholeDatabases(exchange, doubt);
            return;
        }
        KnownScript script = exchange.script();
        if (doubt != Doubt.NONE && script != null && script.usesUndeclaredKeys()) {
            trust.doubtDatabase(exchange.database(), doubt);
        }
        boolean overwrote = Writes.overwrites(exchange) && !exchange.failed();
        ExpiryWindow window = exchange.failed() ? null : Writes.window(exchange, now, skew);
        if (overwrote || window != null || doubt != Doubt.NONE) {
            for (Key key : keys) {
                restate(key, doubt, overwrote, window, Writes.expiresFields(exchange));
            }
        }
        history.add(keys, replay.command(), overwrote);
    }

    private void restate(Key key, Doubt doubt, boolean overwrote, @Nullable ExpiryWindow window, boolean ofFields) {
        KeyStatus before = overwrote ? KeyStatus.of(Doubt.NONE) : trust.status(key);
        ExpiryWindow after = before.window();
        if (window != null) {
            after = ofFields || after.isEndless() ? trust.widened(after, window) : window;
        }
        trust.set(key, new KeyStatus(before.doubt().or(doubt), after));
        if (doubt != Doubt.NONE) {
            copier.request(key);
        }
    }

    private void enterWholeDatabases(Exchange exchange, Doubt doubt) {
        byte[][] command = exchange.command();
        switch (exchange.type().name()) {
            case "flushall" -> trust.wipeEverything();
            case "flushdb" -> trust.wipe(exchange.database());
            default -> trust.swap((int) Arguments.integer(command, 1, 0), (int) Arguments.integer(command, 2, 0));
        }
        history.clear();
        if (doubt != Doubt.NONE) {
            trust.doubtEverything(doubt);
        }
    }

    private void suspect(Key key) {
        trust.doubt(key, Doubt.SUSPECT);
        copier.request(key);
    }

    private void copyIfInDoubt(Key key) {
        if (trust.status(key).doubt() != Doubt.NONE) {
            copier.request(key);
        }
    }
}
