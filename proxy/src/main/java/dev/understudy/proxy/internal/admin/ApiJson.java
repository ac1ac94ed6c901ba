package dev.understudy.proxy.internal.admin;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Latency;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.findings.Summary.Group;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The bodies of the JSON routes. Their fields are a public contract: add to them, never rename them. */
final class ApiJson {
    private ApiJson() {}

    static ObjectNode summary(Findings findings) {
        Summary summary = findings.summary();
        ObjectNode json = JsonNodeFactory.instance.objectNode().put("commands", summary.commands());
        putCounts(json, summary.counts());
        json.put("pending", summary.pending())
                .put("primary", findings.primary())
                .put("shadow", findings.shadow());
        ArrayNode reasons = json.putArray("reasons");
        summary.reasons()
                .forEach((reason, count) -> reasons.addObject()
                        .put("outcome", reason.status().label())
                        .put("reason", reason.label())
                        .put("count", count)
                        .put("meaning", reason.meaning()));
        ObjectNode byCommand = json.putObject("by_command");
        summary.byCommand().forEach((name, counts) -> putCounts(byCommand.putObject(name), counts));
        ArrayNode groups = json.putArray("groups");
        for (Group group : summary.groups()) {
            ArrayNode ids = addGroup(groups, group).putArray("sample_ids");
            group.samples().forEach(sample -> ids.add(sample.id()));
        }
        ObjectNode latency = json.putObject("latency_us");
        putLatency(latency.putObject("primary"), findings.primaryLatency());
        putLatency(latency.putObject("shadow"), findings.shadowLatency());
        ObjectNode gauges = json.putObject("gauges");
        summary.gauges().forEach((gauge, value) -> gauges.put(gauge.label(), value));
        json.putObject("log").put("written", summary.linesLogged()).put("lost", summary.linesLost());
        return json;
    }

    static ObjectNode mismatches(Summary summary) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        ArrayNode groups = json.putArray("groups");
        for (Group group : summary.groups()) {
            ArrayNode samples = addGroup(groups, group).putArray("samples");
            group.samples().forEach(sample -> samples.add(FindingJson.write(sample)));
        }
        return json;
    }

    /** The log's record, and its replies as redis-cli prints them. */
    static ObjectNode sample(Finding finding) {
        ObjectNode json = FindingJson.write(finding);
        ObjectNode printed = json.putObject("printed");
        putPrinted(printed.putObject("primary"), finding.mismatch().primary());
        putPrinted(printed.putObject("shadow"), finding.mismatch().shadow());
        return json;
    }

    static void putCounts(ObjectNode json, Counts counts) {
        for (Status status : Status.values()) {
            json.put(status.label(), counts.of(status));
        }
    }

    private static ObjectNode addGroup(ArrayNode groups, Group group) {
        ObjectNode json = groups.addObject()
                .put("command", group.command())
                .put("kind", group.kind())
                .put("count", group.count());
        return group.keyPattern().isEmpty() ? json : json.put("key_pattern", group.keyPattern());
    }

    private static void putPrinted(ObjectNode json, Reply reply) {
        json.put("type", CliPrinter.typeOf(reply)).put("text", CliPrinter.print(reply));
    }

    private static void putLatency(ObjectNode json, Latency latency) {
        Histogram nanos = latency.histogram();
        json.put("samples", nanos.getTotalCount());
        for (int percentile : new int[] {50, 90, 99}) {
            json.put("p" + percentile, TimeUnit.NANOSECONDS.toMicros(nanos.getValueAtPercentile(percentile)));
        }
        json.put("max", TimeUnit.NANOSECONDS.toMicros(nanos.getMaxValue()));
    }
}
