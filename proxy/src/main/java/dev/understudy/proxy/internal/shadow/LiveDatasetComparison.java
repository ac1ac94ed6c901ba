package dev.understudy.proxy.internal.shadow;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.shadow.copy.KeyComparison;
import dev.understudy.proxy.internal.shadow.copy.LiveScan;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.trust.Key;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Compares the two datasets while clients go on writing. Read directly, the servers would differ by the shadow's lag, so
 * each key is read on both at one place in the journal.
 */
final class LiveDatasetComparison {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final long MAX_KEY_BYTES = 16 << 20;
    private static final int MAX_SAMPLES = 100;
    private static final Outcome IN_DOUBT = new NotComparable(Reason.RACE);

    private final EventLoop loop;
    private final IgnoreRules ignore;
    private final KeyComparison comparison;
    private final KeyComparison.Confirmation confirmation;
    private final List<DatasetReport.DifferingKey> samples = new ArrayList<>();
    private long matched;
    private long mismatched;
    private long inconclusive;

    LiveDatasetComparison(
            EventLoop loop, IgnoreRules ignore, KeyComparison comparison, KeyComparison.Confirmation confirmation) {
        this.loop = loop;
        this.ignore = ignore;
        this.comparison = comparison;
        this.confirmation = confirmation;
    }

    /** Blocks, so it is not for the shadow's thread. Once only. */
    DatasetReport run(LiveScan scan) throws IOException {
        scan.run(keys -> {
            List<Reading> readings = keys.stream().map(Reading::new).toList();
            loop.execute(() -> readings.forEach(reading -> comparison.compare(reading.key, reading)));
            for (Reading reading : readings) {
                count(reading.key, LiveScan.await(reading.outcome, TIMEOUT));
            }
        });
        return new DatasetReport(matched, mismatched, inconclusive, samples);
    }

    private void count(Key key, Outcome outcome) {
        if (outcome instanceof Outcome.Match) {
            matched++;
        } else if (!(outcome instanceof Difference difference)) {
            inconclusive++;
        } else if (!ignore.cover(key.name(), difference.kind().label())) {
            mismatched++;
            if (samples.size() < MAX_SAMPLES) {
                samples.add(new DatasetReport.DifferingKey(key.database(), key.name(), difference.detail()));
            }
        }
    }

    /** The reading of one key, on the shadow's thread. */
    private final class Reading implements KeyComparison.Receiver {
        private final Key key;
        private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();

        Reading(Key key) {
            this.key = key;
        }

        @Override
        public boolean wants(long bytes) {
            return bytes <= MAX_KEY_BYTES;
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            outcome.complete(IN_DOUBT);
        }

        @Override
        public void onResult(KeyComparison.Result result) {
            if (!(result.outcome() instanceof Difference difference)) {
                outcome.complete(result.outcome());
            } else if (result.wasInStep()) {
                confirmation.confirm(
                        result.key(),
                        result.primary().state().type(),
                        difference,
                        confirmed -> outcome.complete(confirmed == null ? IN_DOUBT : confirmed));
            } else {
                outcome.complete(IN_DOUBT);
            }
        }
    }
}
