package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Basis;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.ScriptTally;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.script.Trace;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Collectors;

/**
 * Decides what a script's run shows, and what it leaves in doubt.
 *
 * <p>The trace is the shadow's. It is the primary's too only if both were given the same data and neither a clock nor
 * chance steered them. Otherwise the primary may have written any key that the script was given, and keys that we
 * cannot name.
 */
public final class ScriptComparison {
    /** A script that has read the time of day must make the same calls after it so often before we rely on that. */
    private static final int RUNS_TO_IGNORE_THE_TIME = 8;

    private final TracedRun.Rules rules;
    private final TrustUpdater updater;
    private final ScriptedKeys scripted;
    private final Findings findings;
    private final Map<KnownScript, ScriptProfile> profiles = new WeakHashMap<>();
    private boolean mayRace = true;

    /** @param types not those of the relay, whose thread is another */
    public ScriptComparison(
            CommandTypes types,
            ReplyComparison replies,
            ReplayComparison comparison,
            TrustUpdater updater,
            ScriptedKeys scripted,
            KeySample sample,
            Findings findings) {
        this.rules = new TracedRun.Rules(types, replies, comparison, updater, scripted, sample);
        this.updater = updater;
        this.scripted = scripted;
        this.findings = findings;
    }

    /** Says that the primary runs one command at a time, in the journal's order. */
    public void expectNoRaces() {
        mayRace = false;
    }

    /** As {@link ReplayComparison#compare}, once the call has {@link ScriptCall#receive received} its reply. */
    Outcome compare(ScriptCall call, byte[] actual, long now) {
        Exchange exchange = call.exchange();
        if (!call.began()) {
            miss(exchange, call.script(), Reason.NONDETERMINISTIC);
            return new NotComparable(Reason.NONDETERMINISTIC);
        }
        TracedRun run = new TracedRun(call, actual, rules, now);
        ScriptProfile profile = profileOf(call.script());
        profile.add(run);
        call.script().setKeepsToItsKeys(profile.keepsToItsKeys());
        call.ran(run.keys(), profile.isReproducible());

        Outcome replies = compareReplies(run, exchange.reply(), actual);
        Reason doubt = run.doubt().or(updater.doubtAboutLibraries(exchange));
        // Races were looked for on the keys that the script was given, and waiting pops in its own database.
        boolean raced = exchange.raced()
                || (mayRace && exchange.reach() == CommandType.Reach.NAMED_KEYS && run.usedUndeclaredKeys())
                || (!exchange.awaitedKeys().isEmpty()
                        && run.keys().stream().anyMatch(key -> key.database() != exchange.database()));
        boolean stopped = call.trace().has(Trace.Note.STOPPED);
        Outcome outcome = stopped ? new NotComparable(Reason.ADMINISTRATIVE) : underDoubt(replies, doubt, raced);
        if (!ScriptLoader.isMissing(exchange.reply())) {
            count(call.script(), false, !(outcome instanceof NotComparable));
        }

        if (outcome instanceof Difference || stopped) {
            doubtRun(exchange, profile, run.keys(), Reason.SUSPECT_KEY, true);
        } else if (exchange.type().writes() && !ScriptLoader.isMissing(exchange.reply())) {
            boolean differed = replies instanceof Difference || run.values().showedAnotherBranch();
            enter(exchange, profile, run, raced ? doubt.or(Reason.RACE) : doubt, differed, now);
        }
        return outcome;
    }

    /** For a call that the primary may have run, and the shadow did not. */
    void miss(Exchange exchange, KnownScript script, Reason why) {
        ScriptProfile profile = profileOf(script);
        boolean sampledOut = why == Reason.NOT_SAMPLED;
        if (!sampledOut) {
            count(script, why == Reason.UNKNOWN_SCRIPT, false);
        }
        if (exchange.type().writes()) {
            Set<Key> keys = Key.of(exchange).stream()
                    .filter(key -> rules.sample().covers(key.name()))
                    .collect(Collectors.toSet());
            doubtRun(exchange, profile, keys, Reason.SUSPECT_KEY, !sampledOut || profile.writesUndeclaredKeys());
        }
    }

    /** For a run that may have written, and showed no fault. */
    private void enter(
            Exchange exchange, ScriptProfile profile, TracedRun run, Reason doubt, boolean differed, long now) {
        boolean steered = run.wasSteered() || !run.isComplete() || (run.readClock() && !profile.ignoresClock(1));
        boolean untried = run.readTimeOfDay() && !profile.ignoresClock(RUNS_TO_IGNORE_THE_TIME);
        boolean unseen = differed
                || run.wroteVaryingName()
                || !run.isComplete()
                || (profile.writesUndeclaredKeys() && (steered || doubt == Reason.SUSPECT_KEY));
        Set<Key> keys = run.writableKeys();
        Reason after = doubt.or(steered || untried || differed ? Reason.NONDETERMINISTIC : Reason.NONE);
        if (after == Reason.SUSPECT_KEY && !differed) {
            // Or else one new key would make suspect all the keys that the script ever touches.
            after = Reason.SOME_SUSPECT_KEYS;
        }
        boolean aloneAndSuspect = run.keys().size() == 1 && keys.stream().allMatch(scripted::isSuspect);
        if (after == Reason.NONE && run.published()) {
            keys.stream()
                    .filter(key -> !run.written().contains(key))
                    .forEach(key -> scripted.doubt(key, Reason.NONDETERMINISTIC, true));
        }
        boolean verifies = (after == Reason.NONE || aloneAndSuspect)
                && profile.takeTurnToVerify(run.path(), updater.readBackTime(now));
        for (Key key : keys) {
            if (after != Reason.NONE && !aloneAndSuspect) {
                scripted.doubt(key, after, !run.streams().contains(key));
            } else if (verifies) {
                scripted.verify(key, ExpiryWindow.millis(exchange.sentAt()), updater.skew());
            }
        }
        if (unseen) {
            doubtUnseen(exchange, profile, after == Reason.NONE ? Set.of() : keys);
        }
    }

    private void doubtRun(Exchange exchange, ScriptProfile profile, Set<Key> keys, Reason doubt, boolean unseen) {
        keys.forEach(key -> scripted.doubt(key, doubt, true));
        if (unseen && exchange.type().writes()) {
            doubtUnseen(exchange, profile, keys);
        }
    }

    private void doubtUnseen(Exchange exchange, ScriptProfile profile, Set<Key> named) {
        profile.mayWriteIn(exchange.database(), Key.of(exchange))
                .forEach(namespace -> scripted.doubt(namespace, named));
    }

    private static Outcome compareReplies(TracedRun run, byte[] expected, byte[] actual) {
        if (Arrays.equals(expected, actual)) {
            return Outcome.MATCH;
        }
        Reply wanted;
        try {
            wanted = FrameReader.decode(expected);
        } catch (ProtocolException nestedTooDeeply) {
            return new NotComparable(Reason.TOO_LARGE);
        }
        try {
            Outcome outcome = run.values().compare(wanted, FrameReader.decode(actual));
            return outcome instanceof Difference fault && fault.kind().isRefusal()
                    ? fault.restingOn(Basis.FORM)
                    : outcome;
        } catch (ProtocolException e) {
            return ReplayComparison.MALFORMED;
        }
    }

    private static Outcome underDoubt(Outcome outcome, Reason doubt, boolean raced) {
        if (outcome instanceof Difference fault && fault.basis() == Basis.FORM) {
            return outcome;
        } else if (doubt == Reason.SUSPECT_KEY || (doubt != Reason.NONE && !(outcome instanceof Outcome.Match))) {
            return new NotComparable(doubt == Reason.SOME_SUSPECT_KEYS ? Reason.SUSPECT_KEY : doubt);
        }
        return raced && outcome instanceof Difference ? new NotComparable(Reason.RACE) : outcome;
    }

    private void count(KnownScript script, boolean withoutText, boolean conclusive) {
        ScriptTally tally = findings.scriptTally(script.name());
        tally.called(withoutText);
        if (conclusive) {
            tally.concluded();
        }
    }

    private ScriptProfile profileOf(KnownScript script) {
        return profiles.computeIfAbsent(script, absent -> new ScriptProfile());
    }
}
