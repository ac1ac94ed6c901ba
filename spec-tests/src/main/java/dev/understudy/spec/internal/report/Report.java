package dev.understudy.spec.internal.report;

import dev.understudy.core.internal.target.Target;
import dev.understudy.engine.internal.commands.Version;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Strictness;
import dev.understudy.spec.internal.fixture.Printable;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a run found.
 *
 * @param targets what each target is, in the order of every case's target results
 * @param reference what the reference is, or null if the recorded replies stood in for it
 * @param migrations by the index of each target that is another release than the reference
 */
public record Report(
        List<String> targets,
        @Nullable String reference,
        List<Protocol> protocols,
        List<CaseResult> results,
        Duration time,
        Conditions conditions,
        Map<Integer, Migration> migrations) {

    /**
     * What a reader must know to weigh the figures.
     *
     * @param filters the arguments that made the run less than the whole suite, as they were typed
     * @param notes what was found out of the servers, and how the run adapted
     */
    public record Conditions(
            Instant start, Strictness strictness, long seed, List<String> filters, List<String> notes) {
        /** Such as "2026-01-31 12:00 UTC, by Understudy 0.1.0". */
        String origin() {
            return DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm 'UTC'", Locale.ROOT)
                            .withZone(ZoneOffset.UTC)
                            .format(start)
                    + ", by Understudy " + Version.UNDERSTUDY;
        }
    }

    /** How many cases ended each way on one target. A known failure that passes is among the passed too. */
    record Tally(int passed, int failed, int knownFailures, int fixed, int skipped, int notRun) {
        int ran() {
            return passed + failed + knownFailures;
        }
    }

    /** What each target is. Those that would read alike are numbered. */
    public static List<String> labels(List<Target> targets) {
        List<String> names = targets.stream()
                .map(target -> Printable.of(target.description()))
                .toList();
        return IntStream.range(0, names.size())
                .mapToObj(i ->
                        Collections.frequency(names, names.get(i)) > 1 ? names.get(i) + " #" + (i + 1) : names.get(i))
                .toList();
    }

    public boolean hasFailures() {
        return IntStream.range(0, targets.size())
                .anyMatch(target -> tally(target).failed() > 0);
    }

    /** Whether a target was lost before every case had had its turn. */
    public boolean isIncomplete() {
        return IntStream.range(0, targets.size())
                .anyMatch(target -> tally(target).notRun() > 0);
    }

    /** Such as "12 cases in RESP2, against Redis 7.0.15". */
    String scope() {
        return TextReport.count(results.size(), "case") + " in " + TextReport.inWords(protocols) + ", against "
                + Objects.requireNonNullElse(reference, "the replies recorded from Redis");
    }

    /** Why cases were skipped or not run on a target, with the commonest reason first. */
    List<Map.Entry<String, Long>> reasons(int target) {
        return results.stream()
                .map(result -> result.targetResults().get(target))
                .filter(own -> !own.ran())
                .collect(Collectors.groupingBy(CaseResult.TargetResult::note, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .toList();
    }

    public boolean ranNothing() {
        return IntStream.range(0, targets.size())
                .allMatch(target -> tally(target).ran() == 0);
    }

    Tally tally(int target) {
        List<Status> statuses = results.stream()
                .map(result -> result.targetResults().get(target).status())
                .toList();
        int fixed = Collections.frequency(statuses, Status.FIXED);
        return new Tally(
                Collections.frequency(statuses, Status.PASSED) + fixed,
                Collections.frequency(statuses, Status.FAILED),
                Collections.frequency(statuses, Status.KNOWN_FAILURE),
                fixed,
                Collections.frequency(statuses, Status.SKIPPED),
                Collections.frequency(statuses, Status.NOT_RUN));
    }

    /** What follows a heading or a name to say which target it is about, if there are several. */
    String on(int target) {
        return targets.size() == 1 ? "" : " on " + targets.get(target);
    }

    List<CaseResult.Erratum> errata() {
        return results.stream().flatMap(result -> result.errata().stream()).toList();
    }
}
