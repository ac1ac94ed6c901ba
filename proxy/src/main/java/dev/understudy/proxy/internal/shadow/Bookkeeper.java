package dev.understudy.proxy.internal.shadow;

import dev.understudy.proxy.internal.compare.Arguments;
import dev.understudy.proxy.internal.compare.Outcome.Kind;
import dev.understudy.proxy.internal.journal.Entry;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Script;
import dev.understudy.proxy.internal.journal.Verb;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Enters in the ledger and the history what each command means for its keys, and asks for those in doubt to be copied. */
final class Bookkeeper {
    private final Ledger ledger;
    private final History history;
    private final Copier copier;
    private final Libraries libraries;
    private long skew;

    Bookkeeper(Ledger ledger, History history, Copier copier, Libraries libraries) {
        this.ledger = ledger;
        this.history = history;
        this.copier = copier;
        this.libraries = libraries;
    }

    /** How far the servers' clocks are from ours and from each other, in milliseconds. */
    long skew() {
        return skew;
    }

    void setSkew(long millis) {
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
        if (Libraries.areUsedBy(exchange) && ledger.librariesInDoubt()) {
            libraries.copy();
        }
        boolean changedNothing = exchange.failed() && shadowFailed && exchange.script() == null;
        if (exchange.verb().writes() && !changedNothing) {
            Doubt after = doubtAfter(exchange, keys, doubt, differed, shadowFailed);
            if (!exchange.verb().name().startsWith("function")) {
                enterWrite(replay, keys, after, now);
            } else if (after != Doubt.NONE) {
                ledger.setLibrariesInDoubt(true);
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
        boolean readInAnotherForm = !exchange.verb().writes() && fault.whateverTheData();
        if (readInAnotherForm
                || (bothFailed && (fault.whateverTheData() || fault.difference().kind() == Kind.ERROR_WORDING))) {
            return;
        }
        if (exchange.verb().name().startsWith("function")) {
            ledger.setLibrariesInDoubt(true);
        } else if (exchange.verb().writes() && exchange.reach() != Verb.Reach.NAMED_KEYS) {
            enterGap(Entry.Gap.EVERYTHING);
        }
        keys.forEach(this::suspect);
    }

    void enterGap(Entry.Gap gap) {
        if (gap.keys().isEmpty()) {
            ledger.doubtEverything(Doubt.SUSPECT);
            history.clear();
        } else {
            Key.of(gap.database(), gap.keys()).forEach(this::suspect);
        }
    }

    private static Doubt doubtAfter(Exchange exchange, Doubt before, boolean differed, boolean shadowFailed) {
        Doubt doubt = Writes.overwrites(exchange) && !shadowFailed ? Doubt.NONE : before;
        Script script = exchange.script();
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
                && keys.stream().anyMatch(key -> ledger.standing(key).window().exists());
        return doubtAfter(exchange, before, differed, shadowFailed).or(movesDeadline ? Doubt.EXPIRY : Doubt.NONE);
    }

    private void enterWrite(Replay replay, List<Key> keys, Doubt doubt, long now) {
        Exchange exchange = replay.exchange();
        if (exchange.reach() == Verb.Reach.WIPE || exchange.verb().name().equals("swapdb")) {
            enterWholeDatabases(exchange, doubt);
            return;
        }
        Script script = exchange.script();
        if (doubt != Doubt.NONE && script != null && script.usesUndeclaredKeys()) {
            ledger.doubtDatabase(exchange.database(), doubt);
        }
        boolean overwrote = Writes.overwrites(exchange) && !exchange.failed();
        Window window = exchange.failed() ? null : Writes.window(exchange, now, skew);
        if (overwrote || window != null || doubt != Doubt.NONE) {
            for (Key key : keys) {
                restate(key, doubt, overwrote, window, Writes.expiresFields(exchange));
            }
        }
        history.add(keys, replay.command(), overwrote);
    }

    private void restate(Key key, Doubt doubt, boolean overwrote, @Nullable Window window, boolean ofFields) {
        Standing before = overwrote ? Standing.of(Doubt.NONE) : ledger.standing(key);
        Window after = before.window();
        if (window != null) {
            after = ofFields || after.isEndless() ? ledger.widened(after, window) : window;
        }
        ledger.set(key, new Standing(before.doubt().or(doubt), after));
        if (doubt != Doubt.NONE) {
            copier.request(key);
        }
    }

    private void enterWholeDatabases(Exchange exchange, Doubt doubt) {
        byte[][] command = exchange.command();
        switch (exchange.verb().name()) {
            case "flushall" -> ledger.wipeEverything();
            case "flushdb" -> ledger.wipe(exchange.database());
            default -> ledger.swap((int) Arguments.integer(command, 1, 0), (int) Arguments.integer(command, 2, 0));
        }
        history.clear();
        if (doubt != Doubt.NONE) {
            ledger.doubtEverything(doubt);
        }
    }

    private void suspect(Key key) {
        ledger.doubt(key, Doubt.SUSPECT);
        copier.request(key);
    }

    private void copyIfInDoubt(Key key) {
        if (ledger.standing(key).doubt() != Doubt.NONE) {
            copier.request(key);
        }
    }
}
