package dev.understudy.proxy.internal.findings;

import java.util.List;
import java.util.SortedMap;

/**
 * What a replay adds to the findings.
 *
 * @param complete false if it stopped early, or too much of the recording could not be read
 * @param notes sentences on what the recording lacked, and on how the run went
 * @param timings by command, for a replay that kept a pace
 */
public record ReplayFacts(boolean complete, List<String> notes, SortedMap<String, Timing> timings) {
    /** How long each server took over the same calls of one command. */
    public record Timing(Latency reference, Latency target) {
        public Timing() {
            this(new Latency(), new Latency());
        }

        public void record(long referenceNanos, long targetNanos) {
            reference.record(referenceNanos);
            target.record(targetNanos);
        }
    }
}
