package dev.understudy.proxy.internal.report;

import dev.understudy.core.internal.compare.Outcome.Status;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.engine.internal.commands.Version;
import dev.understudy.proxy.internal.findings.Counts;
import dev.understudy.proxy.internal.findings.Coverage;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.findings.ScriptCounts;
import dev.understudy.proxy.internal.findings.Severity;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.findings.Summary.Group;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The JSON of the admin routes and of the report. Its fields are a public contract: add to them, never rename them. */
public final class ApiJson {
    private ApiJson() {}

    public static ObjectNode summary(Evidence evidence) {
        Summary summary = evidence.summary();
        ObjectNode json = JsonNodeFactory.instance.objectNode().put("commands", summary.commands());
        putCounts(json, summary.counts());
        json.put("pending", summary.pending())
                .put("primary", evidence.primary())
                .put("shadow", evidence.shadow());
        putVerdict(json, evidence);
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
        putLatency(latency.putObject("primary"), evidence.primaryNanos());
        putLatency(latency.putObject("shadow"), evidence.shadowNanos());
        ObjectNode gauges = json.putObject("gauges");
        summary.gauges().forEach((gauge, value) -> gauges.put(gauge.label(), value));
        json.putObject("log").put("written", summary.linesLogged()).put("lost", summary.linesLost());
        putCoverage(json, evidence);
        if (evidence.replay() != null) {
            putReplay(json.putObject("replay"), evidence.replay());
        }
        DatasetReport dataset = evidence.dataset();
        if (dataset != null) {
            putDataset(json.putObject("dataset"), dataset);
        }
        InitialData initial = evidence.initialData();
        if (initial != null) {
            putKeys(
                    json.putObject("initial_data")
                            .put("equal", initial.equal())
                            .put("differed", initial.differed())
                            .put("missing", initial.missing())
                            .putArray("samples"),
                    initial.samples());
        }
        return json;
    }

    /** The summary, with the samples themselves and with what a reader who was not there needs to know. */
    static ObjectNode report(Evidence evidence) {
        ObjectNode json = summary(evidence).put("understudy", Version.UNDERSTUDY);
        json.setAll(mismatches(evidence.summary()));
        IgnoreRules rules = evidence.config().ignore();
        ObjectNode ignore = json.putObject("ignore");
        rules.commands().forEach(ignore.putArray("commands")::add);
        rules.keyPatterns().forEach(ignore.putArray("keys")::add);
        rules.kinds().forEach(ignore.putArray("kinds")::add);
        Untested.in(evidence).forEach(json.putArray("not_tested")::add);
        return json;
    }

    public static ObjectNode putDataset(ObjectNode json, DatasetReport report) {
        json.put("matched", report.matched())
                .put("mismatched", report.mismatched())
                .put("inconclusive", report.inconclusive());
        putKeys(json.putArray("samples"), report.samples());
        return json;
    }

    public static ObjectNode mismatches(Summary summary) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        ArrayNode groups = json.putArray("groups");
        for (Group group : summary.groups()) {
            ArrayNode samples = addGroup(groups, group).putArray("samples");
            group.samples().forEach(sample -> samples.add(FindingJson.write(sample)));
        }
        return json;
    }

    /** The log's record, and its replies as redis-cli prints them. */
    public static ObjectNode sample(Finding finding) {
        ObjectNode json = FindingJson.write(finding);
        ObjectNode printed = json.putObject("printed");
        putPrinted(printed.putObject("primary"), finding.mismatch().primary());
        putPrinted(printed.putObject("shadow"), finding.mismatch().shadow());
        return json;
    }

    public static void putCounts(ObjectNode json, Counts counts) {
        for (Status status : Status.values()) {
            json.put(status.label(), counts.of(status));
        }
    }

    private static ObjectNode addGroup(ArrayNode groups, Group group) {
        ObjectNode json = groups.addObject()
                .put("command", group.command())
                .put("kind", group.kind())
                .put("severity", Severity.of(group.kind()).label())
                .put("count", group.count());
        return group.keyPattern().isEmpty() ? json : json.put("key_pattern", group.keyPattern());
    }

    private static void putPrinted(ObjectNode json, Reply reply) {
        json.put("type", CliPrinter.typeOf(reply)).put("text", CliPrinter.print(reply));
    }

    private static void putLatency(ObjectNode json, Histogram nanos) {
        json.put("samples", nanos.getTotalCount());
        for (int percentile : new int[] {50, 90, 99}) {
            json.put("p" + percentile, TimeUnit.NANOSECONDS.toMicros(nanos.getValueAtPercentile(percentile)));
        }
        json.put("max", TimeUnit.NANOSECONDS.toMicros(nanos.getMaxValue()));
    }

    private static void putReplay(ObjectNode json, ReplayFacts replay) {
        replay.notes().forEach(json.put("complete", replay.complete()).putArray("notes")::add);
        ObjectNode latency = json.putObject("latency_us");
        replay.timings().forEach((command, timing) -> {
            ObjectNode servers = latency.putObject(command);
            putLatency(servers.putObject("primary"), timing.reference().histogram());
            putLatency(servers.putObject("shadow"), timing.target().histogram());
        });
    }

    private static void putVerdict(ObjectNode json, Evidence evidence) {
        Verdict verdict = Verdict.of(evidence);
        json.put("verdict", verdict.answer().label());
        verdict.why().forEach(json.putArray("why")::add);
        json.put("data_commands", verdict.dataCommands())
                .put("conclusive", verdict.conclusive())
                .put("min_conclusive", verdict.minConclusive());
        ObjectNode never = json.putObject("never_conclusive");
        evidence.commandsNeverConclusive().stream().map(Coverage::command).forEach(never.putArray("commands")::add);
        evidence.scriptsNeverConclusive().stream().map(ScriptCounts::name).forEach(never.putArray("scripts")::add);
        json.putObject("period")
                .put("start", evidence.period().start().toString())
                .put("end", evidence.period().end().toString())
                .put("shadow_lost_ms", evidence.period().shadowLost().toMillis());
    }

    private static void putCoverage(ObjectNode json, Evidence evidence) {
        ArrayNode commands = json.putArray("coverage");
        for (Coverage command : evidence.coverage()) {
            ObjectNode row = commands.addObject()
                    .put("command", command.command())
                    .put("data", command.isData())
                    .put("calls", command.counts().total())
                    .put("conclusive", command.conclusive());
            ObjectNode reasons = row.putObject("reasons");
            command.reasons().forEach((reason, count) -> reasons.put(reason.label(), count));
        }
        ArrayNode scripts = json.putArray("scripts");
        for (ScriptCounts script : evidence.summary().scripts()) {
            scripts.addObject()
                    .put("name", script.name())
                    .put("calls", script.calls())
                    .put("conclusive", script.conclusive())
                    .put("text_unknown", script.textUnknown());
        }
    }

    private static void putKeys(ArrayNode json, List<DatasetReport.DifferingKey> keys) {
        for (DatasetReport.DifferingKey key : keys) {
            json.addObject()
                    .put("database", key.database())
                    .put("key", CliQuoting.escape(key.key()))
                    .put("detail", key.detail());
        }
    }
}
