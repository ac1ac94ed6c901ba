package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Compares two servers' replies to one command. Equal replies always match, so a caller that has the bytes may compare
 * those first and parse only when they differ. Safe for use by many threads.
 *
 * @param catalog the trusted server's. It speaks for the commands that have no rule of their own
 */
public record ReplyComparison(CommandCatalog catalog) {

    /** Finds the first difference of any sort, whatever the command. */
    public static Outcome exact(Reply expected, Reply actual) {
        return Check.exact(expected, actual);
    }

    public Rule ruleFor(byte[][] command) {
        Rule rule = Rule.of(command);
        if (rule != null) {
            return rule;
        }
        CommandSpec spec = catalog.find(command);
        return spec == null ? Rule.EXACT : spec.advertisedRule();
    }

    /**
     * Compares the replies under the command's rule.
     *
     * @param lag the most by which the two servers may be apart in time, in running this command or an earlier one
     *     that set a time
     */
    public Outcome compare(byte[][] command, Reply expected, Reply actual, Duration lag) {
        if (expected.equals(actual)) {
            return Outcome.MATCH;
        }
        TimeChecks time = TimeChecks.within(lag);
        return switch (ruleFor(command)) {
            case EXACT -> Check.exact(expected, actual);
            case UNORDERED -> OrderChecks.unordered(expected, actual);
            case UNORDERED_PAIRS -> OrderChecks.unordered(expected, actual, 2);
            case FUNCTION_LIST -> OrderChecks.functionList(expected, actual);
            case PARTIAL_SORT -> OrderChecks.partialSort(command, expected, actual);
            case BY_DISTANCE -> OrderChecks.byDistance(command, expected, actual);
            case SECONDS ->
                time.expiry(expected, actual, 1000, Traits.of(command).has(Trait.ABSOLUTE_TIME));
            case MILLISECONDS ->
                time.expiry(expected, actual, 1, Traits.of(command).has(Trait.ABSOLUTE_TIME));
            case CLOCK -> TimeChecks.clock(expected, actual);
            case GENERATED_ID -> time.generatedId(expected, actual);
            case PENDING_ENTRIES -> time.pendingEntries(command, expected, actual);
            case STREAM_INFO -> time.streamInfo(command, expected, actual);
            case IDLE_THRESHOLD -> TimeChecks.claimed(expected, actual);
            case APPROXIMATE_TRIM -> Check.shape(expected, actual).and(new NotComparable(Reason.NONDETERMINISTIC));
            case NEIGHBOURS -> VectorChecks.neighbours(command, expected, actual);
            case VECTOR_INFO -> VectorChecks.info(expected, actual);
            case NONDETERMINISTIC -> anySuccess(expected, actual);
            case RANDOM_MEMBERS, RANDOM_POP -> SampleChecks.randomMembers(command, expected, actual);
            case SCAN -> SampleChecks.scan(command, expected, actual);

            case HELLO -> SettingChecks.hello(expected, actual);
            case CONFIG -> SettingChecks.config(command, expected, actual);
            case SHAPE -> Check.shape(expected, actual);
            case VARYING_SCRIPT, UNSEEN_SCRIPT -> opaque(expected, actual);
        };
    }

    /** That a server calls a command's output nondeterministic does not say that it fails at random. */
    private static Outcome anySuccess(Reply expected, Reply actual) {
        return expected instanceof Reply.Err || actual instanceof Reply.Err
                ? Check.exact(expected, actual)
                : new NotComparable(Reason.NONDETERMINISTIC);
    }

    /** Compares the replies to an EXEC, each element under the rule of the command that was queued for it. */
    public Outcome compareExec(List<byte[][]> queued, Reply expected, Reply actual, Duration lag) {
        if (Fields.elements(expected).size() != queued.size()) {
            return Check.exact(expected, actual);
        }
        Set<String> splitKeys = new HashSet<>();
        return Check.elements(expected, actual, index -> (left, right) -> {
            byte[][] command = queued.get(index);
            List<String> keys = catalog.keys(command).stream().map(Ascii::text).toList();
            boolean affected =
                    !splitKeys.isEmpty() && (keys.isEmpty() || keys.stream().anyMatch(splitKeys::contains));
            Outcome outcome = compare(command, left, right, lag);
            if (affected || (!left.equals(right) && ruleFor(command).splitsData())) {
                splitKeys.addAll(keys.isEmpty() ? List.of("") : keys);
            }
            return affected && outcome instanceof Difference ? new NotComparable(Reason.NONDETERMINISTIC) : outcome;
        });
    }

    /** Anything may come back from such a command, but a server either has it or does not. */
    private static Outcome opaque(Reply expected, Reply actual) {
        return Check.shape(expected, actual) instanceof Difference difference
                        && (difference.kind().isRefusal() || difference.kind() == Kind.ERROR_WORDING)
                ? difference
                : new NotComparable(Reason.NONDETERMINISTIC);
    }
}
