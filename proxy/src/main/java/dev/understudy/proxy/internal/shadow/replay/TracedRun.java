package dev.understudy.proxy.internal.shadow.replay;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.shadow.script.Trace;
import dev.understudy.proxy.internal.shadow.script.VaryingValues;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One run of a script, read from its trace. Each call is entered in the trust in its keys as if a client had sent it,
 * and the doubts about the calls add up to the doubt about the run.
 */
final class TracedRun {
    /** Stands for a reply that the trace had no room for. */
    private static final Reply UNKEPT = Reply.array();

    private static final Pattern FROM_A_STREAMS_DATA = Pattern.compile("WRONGTYPE|exhausted");

    /** What judges a call that is sent alone. */
    record Rules(
            CommandTypes types,
            ReplyComparison replies,
            ReplayComparison comparison,
            TrustUpdater updater,
            ScriptedKeys keys,
            KeySample sample) {}

    private final Exchange script;
    private final Rules rules;
    private final long now;
    private final List<Key> declared;
    private final VaryingValues values;
    private final Set<Key> used = new LinkedHashSet<>();
    private final Set<Key> written = new LinkedHashSet<>();

    /** Keys in which two correct servers may hold different data from this run on. */
    private final Set<Key> split = new HashSet<>();

    /** Streams that differ only in the IDs that each server made, and in how much {@code ~} trimmed. */
    private final Set<Key> streams = new LinkedHashSet<>();

    private final Set<String> called = new HashSet<>();
    private Reason doubt = Reason.NONE;
    private int database;
    private int pathAfterClock;
    private boolean complete = true;
    private boolean readKeyspace;
    private boolean varied;
    private boolean readClock;
    private boolean readTimeOfDay;
    private boolean seeded;
    private boolean steered;
    private boolean published;
    private boolean wroteVaryingName;

    /** @param reply the shadow's */
    TracedRun(ScriptCall call, byte[] reply, Rules rules, long now) {
        this.script = call.exchange();
        this.rules = rules;
        this.now = now;
        declared = Key.of(script);
        database = script.database();
        List<byte[]> inputs = new ArrayList<>(Arrays.asList(script.command()).subList(3, script.command().length));
        inputs.add(requireNonNullElse(call.script().source(), new byte[0]));
        values = new VaryingValues(script.protocol(), inputs);
        List<Trace.Step> steps = call.trace().steps();
        for (int i = 0; i < steps.size(); i++) {
            Trace.Step step = steps.get(i);
            if (step instanceof Trace.Call made) {
                boolean raised =
                        i == steps.size() - 1 && made.reply() instanceof Reply.Err && FrameReader.isError(reply);
                enter(
                        made,
                        raised
                                && !FROM_A_STREAMS_DATA
                                        .matcher(made.reply() + Ascii.text(reply))
                                        .find());
            } else if (step instanceof Trace.Note note) {
                enter(note);
            }
        }

        if (!complete) {
            values.addMeasurement();
            doubt = doubt.or(rules.comparison().doubtAbout(script, declared, sentAt(), now));
        }
    }

    VaryingValues values() {
        return values;
    }

    /** The doubt about the data that the script was given. */
    Reason doubt() {
        return doubt;
    }

    boolean isComplete() {
        return complete;
    }

    /** Those that it was given, and those that it used. */
    Set<Key> keys() {
        Set<Key> keys = new LinkedHashSet<>(declared);
        keys.addAll(used);
        return keys;
    }

    /** Those that it wrote on the shadow, and those that it was given and so may have written on the primary. */
    Set<Key> writableKeys() {
        Set<Key> keys = new LinkedHashSet<>(written);
        keys.addAll(declared);
        return keys;
    }

    Set<Key> written() {
        return written;
    }

    Set<Key> streams() {
        return streams;
    }

    List<Key> undeclaredWrites() {
        Set<Key> given = new HashSet<>(declared);
        return written.stream().filter(key -> !given.contains(key)).toList();
    }

    boolean usedUndeclaredKeys() {
        return readKeyspace || !new HashSet<>(declared).containsAll(used);
    }

    /** Whether it wrote a key whose name came from a clock or from chance, so that the primary wrote another. */
    boolean wroteVaryingName() {
        return wroteVaryingName;
    }

    boolean varied() {
        return varied;
    }

    /** Whether it read the time of day or a time to live. */
    boolean readClock() {
        return readClock;
    }

    boolean readTimeOfDay() {
        return readTimeOfDay;
    }

    /** Whether chance, or data that a clock selected, may have decided which calls it made. */
    boolean wasSteered() {
        return steered;
    }

    /** Whether it was told a count of subscribers, which may have decided the calls that it made after that. */
    boolean published() {
        return published;
    }

    /** The same for runs that called the same commands, in any order and however often. */
    int path() {
        return called.hashCode();
    }

    int pathAfterClock() {
        return pathAfterClock;
    }

    private long sentAt() {
        return ExpiryWindow.millis(script.sentAt());
    }

    private void enter(Trace.Note note) {
        switch (note) {
            case SEEDED -> seeded = !varied;
            case RANDOM -> {
                if (!seeded) {
                    enterChance();
                }
            }
            case CLOCK -> enterClock(true);
            case SERVER -> enterSelection();
            case RIGHTS -> {
                varied = true;
                doubt = doubt.or(Reason.NONDETERMINISTIC);
            }
            case STOPPED -> {
                varied = true;
                complete = false;
            }
            case CUT -> complete = false;
        }
    }

    /** @param raisedForItself whether it ended the script with an error that nothing in a stream can cause */
    private void enter(Trace.Call made, boolean raisedForItself) {
        byte[][] command = made.command();
        Reply reply = requireNonNullElse(made.reply(), UNKEPT);
        Exchange call = rules.types()
                .exchange(command)
                .executedBy(script, database, RespEncoder.toBytes(reply, Protocol.RESP2));
        List<Key> keys = Key.of(call);
        called.add(call.type().name());
        pathAfterClock = readClock ? 31 * pathAfterClock + call.type().name().hashCode() : 1;
        if (call.type().spec() == null) {
            complete &= call.failed();
            return;
        }
        complete &= call.keys().stream().allMatch(name -> name.length < Trace.MAX_ARGUMENT_BYTES);
        readKeyspace |= call.reach() != CommandType.Reach.NAMED_KEYS;
        used.addAll(keys);
        if (call.type().writes()) {
            written.addAll(keys);
            wroteVaryingName |= keys.stream().anyMatch(key -> values.varies(key.name()) && !declared.contains(key));
        }
        if (call.role() == SessionRole.SELECT && !call.failed()) {
            database = (int) Arguments.integer(command, 1, database);
        }
        Rule rule = rules.replies().ruleFor(command);
        boolean varyingArguments = anyArgument(command, values::varies);
        boolean unorderedArguments = anyArgument(command, values::isUnordered);
        Replay replay = new Replay(call, command, call.reply());
        if (onlyAppendsOrTrims(call, rule)) {
            // Its reply tells nothing of the stream, so a doubt about the stream is none about the run.
            values.addVarying(reply, rules.comparison().checkOf(replay, keys, now));
            if (rule == Rule.GENERATED_ID && reply instanceof Reply.Bulk) {
                values.addGeneratedId(reply);
            }
            varied = true;
            split.addAll(keys);
            streams.addAll(keys);
            keys.forEach(key -> rules.keys()
                    .enterStreamWrite(replay, key, !varyingArguments && !unorderedArguments, sentAt(), now));
            return;
        }
        if (raisedForItself && (rule == Rule.GENERATED_ID || rule == Rule.APPROXIMATE_TRIM)) {
            // A stream that scripts add to is always in doubt, and that must not excuse this.
            return;
        }
        boolean varyingInput = varyingArguments || keys.stream().anyMatch(split::contains);
        Reason before = rules.sample().coversAll(call.keys())
                ? rules.comparison().doubtAbout(call, keys, sentAt(), now)
                : Reason.SUSPECT_KEY;
        if (!Writes.isBlind(call)) {
            doubt = doubt.or(before);
            enterReply(replay, keys, rule, made.reply(), varyingInput, unorderedArguments);
        }
        boolean splits = call.type().writes()
                && (varyingInput || unorderedArguments || published || made.reply() == null || rule.splitsData());
        rules.updater().enter(replay, keys, before, false, call.failed(), now);
        if (splits) {
            split.addAll(keys);
            keys.forEach(key -> rules.keys().doubt(key, Reason.NONDETERMINISTIC, true));
        }
    }

    private boolean onlyAppendsOrTrims(Exchange call, Rule rule) {
        return (rule == Rule.GENERATED_ID || rule == Rule.APPROXIMATE_TRIM)
                && FrameReader.startsWith(call.reply(), rule == Rule.GENERATED_ID ? "$" : ":")
                && !Arguments.is(call.command(), 2, "nomkstream")
                && !script.failed();
    }

    /** Notes how far another server's reply to the call may be from this one. */
    private void enterReply(
            Replay call, List<Key> keys, Rule rule, @Nullable Reply reply, boolean varyingInput, boolean unordered) {
        if (reply instanceof Reply.Err) {
            return;
        } else if (reply == null) {
            if (varyingInput || unordered || rule != Rule.EXACT) {
                enterSelection();
            }
            return;
        } else if (varyingInput) {
            if (!(reply instanceof Reply.Int || reply instanceof Reply.Status)) {
                enterSelection();
            }
            values.addMeasurement();
            return;
        }
        boolean counts = call.exchange().has(Trait.COUNTS_SUBSCRIBERS);
        if (unordered) {
            values.addUnordered(reply);
        }
        if (rule == Rule.EXACT && !counts) {
            if (!unordered) {
                values.addFixed(reply);
            }
            return;
        }
        values.addVarying(reply, rules.comparison().checkOf(call, keys, now));
        if (counts) {
            varied = true;
            published = true;
            values.addCount(reply);
        } else {
            enterVariation(rule, reply);
        }
    }

    private void enterVariation(Rule rule, Reply reply) {
        boolean empty = reply instanceof Reply.Nil
                || (reply instanceof Reply.Aggregate all && all.elements().isEmpty());
        if (empty && rule != Rule.IDLE_THRESHOLD && rule != Rule.PENDING_ENTRIES) {
            return;
        }
        switch (rule) {
            case SECONDS, MILLISECONDS -> {
                // A negative reply says that there is no deadline.
                if (Fields.integer(reply, 0) >= 0) {
                    enterClock(false);
                }
            }
            case CLOCK -> enterClock(true);
            case GENERATED_ID -> values.addGeneratedId(reply);
            case RANDOM_MEMBERS, RANDOM_POP -> enterChance();
            case UNORDERED, UNORDERED_PAIRS, PARTIAL_SORT, BY_DISTANCE -> {
                if (Fields.elements(reply).size() > (rule == Rule.UNORDERED_PAIRS ? 2 : 1)) {
                    varied = true;
                    values.addUnordered(reply);
                } else {
                    values.addFixed(reply);
                }
            }
            default -> enterSelection();
        }
    }

    private void enterClock(boolean timeOfDay) {
        varied = true;
        readClock = true;
        readTimeOfDay |= timeOfDay;
        values.addMeasurement();
    }

    private void enterChance() {
        varied = true;
        steered = true;
        values.addChance();
    }

    private void enterSelection() {
        varied = true;
        steered = true;
        values.addSelection();
    }

    private static boolean anyArgument(byte[][] command, Predicate<byte[]> test) {
        return Arrays.stream(command, 1, command.length).anyMatch(test);
    }
}
