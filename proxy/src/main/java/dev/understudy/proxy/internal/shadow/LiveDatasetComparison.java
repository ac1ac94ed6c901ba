package dev.understudy.proxy.internal.shadow;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.shadow.confirm.Confirmer;
import dev.understudy.proxy.internal.shadow.confirm.UnconfirmedMismatch;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.copy.PrimaryWatch;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Compares the two datasets while clients go on writing.
 *
 * <p>A first pass reads both servers directly, and under traffic finds differences that are only the shadow's lag. So
 * each key that it finds is read again on both sides at one place in the journal, and only that reading counts.
 */
final class LiveDatasetComparison {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration FIRST_PASS_TOLERANCE = Duration.ofMillis(50);
    private static final int BATCH_KEYS = 256;
    private static final long BATCH_LENGTH = 100_000;
    private static final long MAX_KEY_BYTES = 16 << 20;
    private static final int MAX_SAMPLES = 100;
    private static final Outcome IN_DOUBT = new NotComparable(Reason.RACE);

    private final EventLoop loop;
    private final KeySample sample;
    private final IgnoreRules ignore;
    private final KeyTrust trust;
    private final Snapshots snapshots;
    private final PrimaryWatch watch;
    private final ShadowConnector connector;
    private final WriteHistory history;
    private final @Nullable Confirmer confirmer;

    private final List<Key> batch = new ArrayList<>();
    private final List<DatasetReport.DifferingKey> samples = new ArrayList<>();
    private long batchLength;
    private long mismatched;
    private long inconclusive;
    private long leftOut;

    LiveDatasetComparison(
            EventLoop loop,
            KeySample sample,
            IgnoreRules ignore,
            KeyTrust trust,
            Snapshots snapshots,
            PrimaryWatch watch,
            ShadowConnector connector,
            WriteHistory history,
            @Nullable Confirmer confirmer) {
        this.loop = loop;
        this.sample = sample;
        this.ignore = ignore;
        this.trust = trust;
        this.snapshots = snapshots;
        this.watch = watch;
        this.connector = connector;
        this.history = history;
        this.confirmer = confirmer;
    }

    /** Blocks, so it is not for the shadow's thread. Once only. */
    DatasetReport run(Endpoint primary, Endpoint shadow) throws IOException {
        try (RespConnection expected = primary.connect(Protocol.RESP2, TIMEOUT);
                RespConnection actual = shadow.connect(Protocol.RESP2, TIMEOUT)) {
            long keys = new DatasetComparison(expected, actual).run(FIRST_PASS_TOLERANCE, this::consider);
            confirmBatch();
            return new DatasetReport(keys - mismatched - inconclusive - leftOut, mismatched, inconclusive, samples);
        } catch (UncheckedIOException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private void consider(DatasetComparison.Finding finding) {
        if (!sample.covers(finding.key().bytes())) {
            leftOut++;
            return;
        }
        batch.add(Key.of(finding.database(), finding.key().bytes()));
        batchLength += finding.expected().length();
        if (batch.size() >= BATCH_KEYS || batchLength >= BATCH_LENGTH) {
            confirmBatch();
        }
    }

    private void confirmBatch() {
        List<CompletableFuture<Outcome>> readings = new ArrayList<>();
        batch.forEach(key -> readings.add(new CompletableFuture<>()));
        List<Key> keys = List.copyOf(batch);
        loop.execute(() ->
                IntStream.range(0, keys.size()).forEach(i -> new Reading(keys.get(i), readings.get(i)).start()));
        for (int i = 0; i < keys.size(); i++) {
            Outcome outcome = await(readings.get(i));
            if (outcome instanceof Difference ignored
                    && ignore.cover(keys.get(i).name(), ignored.kind().label())) {
                leftOut++;
            } else if (outcome instanceof Difference difference) {
                mismatched++;
                if (samples.size() < MAX_SAMPLES) {
                    samples.add(new DatasetReport.DifferingKey(
                            keys.get(i).database(), keys.get(i).name(), difference.detail()));
                }
            } else if (outcome instanceof NotComparable) {
                inconclusive++;
            }
        }
        batch.clear();
        batchLength = 0;
    }

    private static Outcome await(CompletableFuture<Outcome> reading) {
        try {
            return reading.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UncheckedIOException("interrupted", new IOException(e));
        } catch (ExecutionException | TimeoutException e) {
            throw new UncheckedIOException(
                    "a key was not read within " + TIMEOUT.toSeconds() + " s", new IOException(e));
        }
    }

    /** The second reading of one key, on the shadow's thread. */
    private final class Reading implements Snapshots.Receiver {
        private final Key key;
        private final CompletableFuture<Outcome> result;

        Reading(Key key, CompletableFuture<Outcome> result) {
            this.key = key;
            this.result = result;
        }

        void start() {
            if (trust.status(key).doubt() == Reason.SUSPECT_KEY) {
                result.complete(IN_DOUBT);
            } else {
                snapshots.read(key, this);
            }
        }

        @Override
        public boolean wants(long bytes) {
            return bytes <= MAX_KEY_BYTES;
        }

        @Override
        public void onSnapshot(Snapshots.Snapshot snapshot) {
            String type = snapshot.state().type();
            connector.run(key.database(), Snapshots.reads(key, type, snapshot.fields()), replies -> {
                if (replies == null || replies.get(0) instanceof Reply.Err) {
                    result.complete(IN_DOUBT);
                } else {
                    compare(snapshot, Snapshots.stateOf(type, snapshot.fields(), replies));
                }
            });
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            result.complete(IN_DOUBT);
        }

        private void compare(Snapshots.Snapshot snapshot, KeyState actual) {
            long now = ExpiryWindow.millis(System.nanoTime()) + 1;
            KeyStatus status = trust.status(key);
            Outcome outcome = snapshot.state()
                    .compare(actual, Duration.ofMillis(now - snapshot.readAt() + trust.slackOf(status.window())));
            if (!(outcome instanceof Difference)) {
                result.complete(outcome);
            } else if (snapshot.raced() || status.during(snapshot.readAt(), now) != Reason.NONE) {
                result.complete(IN_DOUBT);
            } else if (confirmer != null) {
                List<byte[][]> writes =
                        history.trace(List.of(key), history.position()).commands();
                confirmer.confirm(
                        UnconfirmedMismatch.ofContent(key, snapshot.state().type(), writes),
                        proof -> result.complete(proof == null ? IN_DOUBT : proof.difference()));
            } else {
                watch.check(doubt -> result.complete(doubt == Reason.NONE ? outcome : IN_DOUBT));
            }
        }
    }
}
