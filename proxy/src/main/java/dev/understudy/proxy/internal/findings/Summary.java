package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Finding;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * The counts at one moment. Those by command, and those by reason, add up to the totals.
 *
 * @param groups the mismatches, most frequent first
 */
public record Summary(
        Counts counts,
        long pending,
        Map<Reason, Long> reasons,
        SortedMap<String, Counts> byCommand,
        List<ScriptCounts> scripts,
        List<Group> groups,
        Map<Gauge, Long> gauges,
        long linesLogged,
        long linesLost) {

    /**
     * The mismatches of one command and kind.
     *
     * @param keyPattern the shape of their keys, for the kinds that are grouped by it too; else empty
     */
    public record Group(String command, String kind, String keyPattern, long count, List<Finding> samples) {}

    public long commands() {
        return counts.total() + pending;
    }
}
