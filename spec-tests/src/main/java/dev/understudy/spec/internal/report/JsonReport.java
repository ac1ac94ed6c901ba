package dev.understudy.spec.internal.report;

import dev.understudy.engine.internal.commands.Version;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Cause;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Strictness;
import java.util.List;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The report for programs. Its fields are a contract, listed in docs/check.md. */
public final class JsonReport {
    private static final int FORMAT = 1;

    private JsonReport() {}

    public static String of(Report report) {
        JsonMapper json = JsonMapper.shared();
        ObjectNode root = json.createObjectNode().put("format", FORMAT).put("reference", report.reference());
        addProtocols(root, report.protocols());
        Report.Conditions conditions = report.conditions();
        root.put("version", Version.UNDERSTUDY)
                .put("start", conditions.start().toString())
                .put("strictness", conditions.strictness().toString())
                .put("seed", conditions.seed());
        conditions.filters().forEach(root.putArray("filters")::add);
        conditions.notes().forEach(root.putArray("notes")::add);
        ArrayNode targets = root.putArray("targets");
        for (int target = 0; target < report.targets().size(); target++) {
            addTarget(targets.addObject(), report, target);
        }
        ArrayNode errata = root.putArray("errata");
        for (CaseResult.Erratum erratum : report.errata()) {
            errata.addObject()
                    .put("file", erratum.file())
                    .put("line", erratum.line())
                    .put("source", erratum.source())
                    .put("step", erratum.step())
                    .put("documented", erratum.documented())
                    .put("real", erratum.actual());
        }
        return json.writerWithDefaultPrettyPrinter().writeValueAsString(root) + "\n";
    }

    private static void addTarget(ObjectNode node, Report report, int target) {
        Report.Tally tally = report.tally(target);
        ArrayNode cases = node.put("name", report.targets().get(target))
                .put("passed", tally.passed())
                .put("failed", tally.failed())
                .put("knownFailures", tally.knownFailures())
                .put("skipped", tally.skipped())
                .put("notRun", tally.notRun())
                .putArray("cases");
        for (CaseResult result : report.results()) {
            CaseResult.TargetResult targetResult = result.targetResults().get(target);
            ObjectNode entry = cases.addObject()
                    .put("file", result.file())
                    .put("line", result.line())
                    .put("name", result.name())
                    .put("status", targetResult.status().label());
            if (!targetResult.note().isEmpty()) {
                entry.put("reason", targetResult.note());
            }
            ArrayNode failures = entry.putArray("failures");
            targetResult.failures().forEach(failure -> addFailure(failures.addObject(), failure));
        }
        Migration migration = report.migrations().get(target);
        if (migration != null) {
            ArrayNode changes = node.putArray("changes");
            migration
                    .changes()
                    .forEach(change -> changes.addObject()
                            .put("kind", change.kind().label())
                            .put("subject", change.subject())
                            .put("place", change.place())
                            .put("before", change.before())
                            .put("after", change.after()));
        }
        ObjectNode scores = node.putObject("scores");
        for (Strictness level : Strictness.values()) {
            Score score = Score.of(report.results(), target, level);
            scores.putObject(level.toString()).put("passed", score.passed()).put("judged", score.judged());
        }
        ArrayNode causes = node.putArray("causes");
        for (CauseGroup group : CauseGroup.of(report.results(), target)) {
            ObjectNode example = addCause(causes.addObject(), group.cause())
                    .put("cases", group.cases().size())
                    .putObject("example")
                    .put("file", group.exampleCase().file())
                    .put("name", group.exampleCase().name());
            addFailure(example, group.example());
        }
    }

    private static ObjectNode addCause(ObjectNode node, Cause cause) {
        return node.put("kind", cause.kind().label())
                .put("strictness", cause.kind().strictness().toString())
                .put("command", cause.subject())
                .put("summary", cause.summary());
    }

    private static void addFailure(ObjectNode node, Failure failure) {
        node.put("verdict", failure.verdict().words()).put("line", failure.line());
        addProtocols(node, failure.protocols());
        node.put("step", failure.step())
                .put("detail", failure.detail())
                .put("expected", failure.sides().expected())
                .put("target", failure.sides().target())
                .put("reference", failure.sides().reference());
        addCause(node.putObject("cause"), failure.cause());
        if (failure.timing() != null) {
            node.put("timing", failure.timing().label());
        }
        if (!failure.log().isEmpty()) {
            failure.log().forEach(node.putArray("log")::add);
        }
        if (!failure.history().isEmpty()) {
            failure.history().forEach(node.putArray("history")::add);
        }
        if (failure.recordWith() != null) {
            node.put("likelyVersionDifference", true).put("recordWith", failure.recordWith());
        }
    }

    private static void addProtocols(ObjectNode node, List<Protocol> protocols) {
        ArrayNode versions = node.putArray("resp");
        protocols.forEach(protocol -> versions.add(protocol.version()));
    }
}
