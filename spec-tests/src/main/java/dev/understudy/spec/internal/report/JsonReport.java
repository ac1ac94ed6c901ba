package dev.understudy.spec.internal.report;

import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.Failure;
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
    }

    private static void addFailure(ObjectNode node, Failure failure) {
        node.put("verdict", failure.verdict().words()).put("line", failure.line());
        addProtocols(node, failure.protocols());
        node.put("step", failure.step())
                .put("detail", failure.detail())
                .put("expected", failure.expected())
                .put("target", failure.target())
                .put("reference", failure.reference());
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
