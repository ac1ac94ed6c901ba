package dev.understudy.spec.internal.report;

import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.fixture.Printable;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All that a run found.
 *
 * @param targets what each target is, in the order of every case's target results
 * @param reference what the reference is, or null if the recorded replies stood in for it
 */
public record Report(
        List<String> targets,
        @Nullable String reference,
        List<Protocol> protocols,
        List<CaseResult> results,
        Duration time) {
    /** How many cases ended each way on one target. A known failure that passes is among the passed too. */
    record Tally(int passed, int failed, int knownFailures, int fixed, int skipped) {
        static Tally of(List<CaseResult> results, int target) {
            Map<CaseResult.Status, Integer> byStatus = new EnumMap<>(CaseResult.Status.class);
            results.forEach(
                    result -> byStatus.merge(result.targetResults().get(target).status(), 1, Integer::sum));
            int fixed = byStatus.getOrDefault(CaseResult.Status.FIXED, 0);
            return new Tally(
                    byStatus.getOrDefault(CaseResult.Status.PASSED, 0) + fixed,
                    byStatus.getOrDefault(CaseResult.Status.FAILED, 0),
                    byStatus.getOrDefault(CaseResult.Status.KNOWN_FAILURE, 0),
                    fixed,
                    byStatus.getOrDefault(CaseResult.Status.SKIPPED, 0));
        }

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

    public boolean ranNothing() {
        return IntStream.range(0, targets.size())
                .allMatch(target -> tally(target).ran() == 0);
    }

    Tally tally(int target) {
        return Tally.of(results, target);
    }

    List<CaseResult.Erratum> errata() {
        return results.stream().flatMap(result -> result.errata().stream()).toList();
    }
}
