package dev.understudy.proxy.internal.admin;

import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Latency;
import dev.understudy.proxy.internal.findings.Summary;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/**
 * The findings for Prometheus. There are no ratios or quantiles here, so that several proxies' series can be summed.
 * Each series exists as early as it can, at 0, since {@code increase} does not see the step with which one begins.
 */
final class Metrics {
    static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

    private static final String PREFIX = "understudy_";
    private static final double NANOS_PER_SECOND = 1e9;
    private static final double[] BUCKET_SECONDS = {
        50e-6, 100e-6, 250e-6, 500e-6, 1e-3, 2.5e-3, 5e-3, 10e-3, 25e-3, 100e-3, 1, 10, Double.POSITIVE_INFINITY
    };

    private Metrics() {}

    static byte[] of(Findings findings) {
        Summary summary = findings.summary();
        List<MetricSnapshot> metrics = new ArrayList<>(List.of(
                counter("commands", "Commands received from clients")
                        .dataPoint(point(summary.commands()))
                        .build(),
                gauge("pending", "Commands that have no outcome yet", summary.pending()),
                statuses(summary),
                outcomesByCommand(summary),
                reasons(summary),
                mismatches(summary),
                counter("log_lines", "Lines of the mismatch log")
                        .dataPoint(point(summary.linesLogged(), "result", "written"))
                        .dataPoint(point(summary.linesLost(), "result", "lost"))
                        .build(),
                HistogramSnapshot.builder()
                        .name(PREFIX + "latency_seconds")
                        .help("Time to a server's reply, for a sample of the commands")
                        .dataPoint(latency("primary", findings.primaryLatency()))
                        .dataPoint(latency("shadow", findings.shadowLatency()))
                        .build()));
        summary.gauges()
                .forEach((gauge, value) -> metrics.add(
                        gauge.isCumulative()
                                ? counter(gauge.label(), gauge.meaning())
                                        .dataPoint(point(value))
                                        .build()
                                : gauge(gauge.label(), gauge.meaning(), value)));
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(metrics));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toByteArray();
    }

    private static CounterSnapshot statuses(Summary summary) {
        CounterSnapshot.Builder counter = counter("outcomes", "Commands by how they ended");
        for (Status status : Status.values()) {
            counter.dataPoint(point(summary.counts().of(status), "outcome", status.label()));
        }
        return counter.build();
    }

    private static CounterSnapshot outcomesByCommand(Summary summary) {
        CounterSnapshot.Builder counter = counter("command_outcomes", "Commands by name and by how they ended");
        summary.byCommand().forEach((command, counts) -> {
            for (Status status : Status.values()) {
                counter.dataPoint(point(counts.of(status), "command", command, "outcome", status.label()));
            }
        });
        return counter.build();
    }

    private static CounterSnapshot reasons(Summary summary) {
        CounterSnapshot.Builder counter = counter("reasons", "Why commands were inconclusive, skipped or dropped");
        for (Reason reason : Reason.values()) {
            if (reason.status() != Status.MATCHED && reason != Reason.SOME_SUSPECT_KEYS) {
                long count = summary.reasons().getOrDefault(reason, 0L);
                counter.dataPoint(point(count, "outcome", reason.status().label(), "reason", reason.label()));
            }
        }
        return counter.build();
    }

    private static CounterSnapshot mismatches(Summary summary) {
        CounterSnapshot.Builder counter = counter("mismatches", "Mismatches by command and kind");
        Map<List<String>, Long> counts = new HashMap<>();
        for (String command : summary.byCommand().keySet()) {
            Stream.of(Kind.values()).forEach(kind -> counts.put(List.of(command, kind.label()), 0L));
        }
        summary.groups()
                .forEach(group -> counts.merge(List.of(group.command(), group.kind()), group.count(), Long::sum));
        counts.forEach(
                (labels, count) -> counter.dataPoint(point(count, "command", labels.get(0), "kind", labels.get(1))));
        return counter.build();
    }

    private static HistogramDataPointSnapshot latency(String server, Latency latency) {
        Histogram nanos = latency.histogram();
        long[] counts = new long[BUCKET_SECONDS.length];
        long below = 0;
        for (int i = 0; i < counts.length; i++) {
            long bound = Math.min((long) (BUCKET_SECONDS[i] * NANOS_PER_SECOND), nanos.getHighestTrackableValue());
            counts[i] = nanos.getCountBetweenValues(0, bound) - below;
            below += counts[i];
        }
        return HistogramDataPointSnapshot.builder()
                .labels(Labels.of("server", server))
                .classicHistogramBuckets(ClassicHistogramBuckets.of(BUCKET_SECONDS, counts))
                .sum(nanos.getMean() * below / NANOS_PER_SECOND)
                .build();
    }

    private static CounterSnapshot.Builder counter(String name, String help) {
        return CounterSnapshot.builder().name(PREFIX + name).help(help);
    }

    private static CounterDataPointSnapshot point(long value, String... labels) {
        return CounterDataPointSnapshot.builder()
                .value((double) value)
                .labels(Labels.of(labels))
                .build();
    }

    private static GaugeSnapshot gauge(String name, String help, long value) {
        return GaugeSnapshot.builder()
                .name(PREFIX + name)
                .help(help)
                .dataPoint(
                        GaugeDataPointSnapshot.builder().value((double) value).build())
                .build();
    }
}
