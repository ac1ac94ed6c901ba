package dev.understudy.proxy.internal.findings;

import java.util.List;
import java.util.stream.Stream;

/**
 * How the data that the shadow held at the start compares with the primary's, as far as it has been looked at. These
 * keys are no mismatches, since no command that we saw made them differ.
 *
 * @param differed all the keys that differed, each counted once
 * @param missing those of them that the shadow did not have at all
 * @param samples the first of the keys that differed
 */
public record InitialData(long equal, long differed, long missing, List<DatasetReport.DifferingKey> samples) {
    public static final InitialData UNSEEN = new InitialData(0, 0, 0, List.of());

    private static final int MAX_SAMPLES = 100;

    public InitialData plusEqual() {
        return new InitialData(equal + 1, differed, missing, samples);
    }

    public InitialData plus(DatasetReport.DifferingKey key, boolean isMissing) {
        return new InitialData(
                equal,
                differed + 1,
                missing + (isMissing ? 1 : 0),
                samples.size() < MAX_SAMPLES
                        ? Stream.concat(samples.stream(), Stream.of(key)).toList()
                        : samples);
    }
}
