package dev.understudy.proxy.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.findings.Mismatches;
import dev.understudy.proxy.internal.findings.Severity;
import dev.understudy.resp.internal.Ascii;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class VerdictTest {
    private static final String MARKUP = "</pre><script>alert(1)</script>";

    private Instant now = Instant.parse("2026-01-02T03:04:05Z");
    private Findings findings = open(IgnoreRules.NONE, null);

    @Test
    void ninetyPercentConclusiveAgreesAndOneCommandFewerDoesNot() {
        match("get", 900);
        leaveOpen("get", Reason.SUSPECT_KEY, 100);
        assertVerdict(
                Verdict.Answer.AGREES,
                false,
                "No difference was found, and 90% of 1,000 data commands were conclusive.");

        leaveOpen("get", Reason.RACE, 1);
        assertVerdict(
                Verdict.Answer.NOT_ENOUGH_EVIDENCE,
                false,
                "89.91% of 1,001 data commands were conclusive, where agreement needs 90%.");
        assertThat(verdict().why().get(1)).startsWith("The chief cause is suspect-key (100).");
    }

    @Test
    void aShareThatWasDemandedAndMissedCannotPass() {
        findings = open(IgnoreRules.NONE, 0.07);
        match("get", 7);
        leaveOpen("get", Reason.QUEUE_FULL, 93);
        assertVerdict(Verdict.Answer.AGREES, false, "7% of 100");

        leaveOpen("get", Reason.QUEUE_FULL, 1);
        assertVerdict(Verdict.Answer.NOT_ENOUGH_EVIDENCE, true, "agreement needs 7%");
    }

    @Test
    void commandsThatAreNotAboutDataAreNoEvidence() {
        findings = open(IgnoreRules.NONE, 0.0);
        Stream.of("ping", "info", "select", "multi", "exec", "script|load", "client|id")
                .forEach(name -> match(name, 100));
        assertVerdict(Verdict.Answer.NOT_ENOUGH_EVIDENCE, true, "No data command has been compared.");

        leaveOpen("evalsha", Reason.SUSPECT_KEY, 1);
        assertVerdict(Verdict.Answer.NOT_ENOUGH_EVIDENCE, true, "0% of 1 data command");
    }

    @Test
    void agreementNamesWhatItDoesNotCover() {
        match("get", 1000);
        leaveOpen("get", Reason.NOT_SAMPLED, 9000);
        leaveOpen("json.get", Reason.SUSPECT_KEY, 2);
        leaveOpen("xclaim", Reason.NONDETERMINISTIC, 1);
        leaveOpen("auth", Reason.CONNECTION_STATE, 1);
        findings.scriptTally("abc123").called(true);

        assertVerdict(Verdict.Answer.AGREES, false, "of 1,003 data commands");
        assertThat(verdict().why())
                .contains(
                        "These commands were never conclusive: JSON.GET, XCLAIM.",
                        "These scripts were never conclusive: abc123.",
                        "The sample left out 9,000 commands.");
    }

    @Test
    void aShadowThatWasLostForMostOfTheTimeCannotPass() {
        match("get", 100);
        now = now.plusSeconds(10);
        findings.setShadowLost(true);
        now = now.plusSeconds(4);
        findings.setShadowLost(false);
        now = now.plusSeconds(1);
        findings.setShadowLost(true);
        now = now.plusSeconds(7);
        assertVerdict(Verdict.Answer.AGREES, false, "100% of 100");

        now = now.plusSeconds(1);
        findings.close();
        now = now.plusSeconds(60);
        assertVerdict(Verdict.Answer.NOT_ENOUGH_EVIDENCE, true, "The shadow was lost for 12 s of 23 s");
    }

    @Test
    void aShadowThatMissedMostOfTheTrafficCannotPass() {
        match("get", 10);
        leaveOpen("get", Reason.SHADOW_DOWN, 11);

        assertVerdict(Verdict.Answer.NOT_ENOUGH_EVIDENCE, true, "missed 11 commands");
    }

    @Test
    void oneWrongValueRanksAboveMuchWording() {
        mismatch("DECR k", "error-wording");
        mismatch("DECR k", "error-wording");
        assertVerdict(Verdict.Answer.DIFFERS, false, "2 commands mismatched, only in the wording of errors: DECR.");

        mismatch("GET k", "value");
        assertVerdict(Verdict.Answer.DIFFERS, false, "3 commands mismatched: GET, DECR.");
        assertThat(report(ReportFormat.HTML))
                .containsSubsequence(Severity.HIGH.title(), "GET k", Severity.LOW.title(), "DECR k");
    }

    @Test
    void differingKeysAreInTheSummaryEvenAfterACleanComparison() {
        match("get", 10);
        findings.datasetsCompared(new DatasetReport(45, 55, 0, List.of(key("user:1"))));
        findings.datasetsCompared(new DatasetReport(100, 0, 0, List.of()));

        assertThat(ExitSummary.of(Evidence.of(findings)))
                .containsSubsequence(
                        "45 matched, 55 differed", "user:1", "Verdict: differs", "a difference in 55 keys");
    }

    @Test
    void initialDataThatDifferedIsADifferenceThoughNoCommandMismatched() {
        match("get", 10);
        findings.setInitialData(new InitialData(900, 0, 0, List.of()));
        assertVerdict(Verdict.Answer.AGREES, false, "No difference");

        findings.setInitialData(new InitialData(900, 100, 7, List.of(key("user:1"))));
        findings.gauge(Gauge.PASS_KEYS_DONE, () -> 1000);
        findings.gauge(Gauge.PASS_KEYS_TOTAL, () -> 4000);

        assertVerdict(Verdict.Answer.DIFFERS, false, "started with differed in 100 keys");
        assertThat(List.of(ExitSummary.of(Evidence.of(findings)), report(ReportFormat.HTML)))
                .allSatisfy(text -> assertThat(text)
                        .contains("900 proved equal and 100 differed", "1,000 of about 4,000", "user:1"));
    }

    @Test
    void bothReportsHoldTheEvidenceAndKeepMarkupAsText() {
        findings = open(new IgnoreRules(List.of("object"), List.of(MARKUP), List.of()), null);
        match("get", 9);
        mismatch("GET x" + MARKUP, "value");
        mismatch("OBJECT ENCODING k", "value");
        leaveOpen(MARKUP, Reason.RACE, 1);
        findings.scriptTally(MARKUP).called(false);
        findings.datasetsCompared(new DatasetReport(1, 1, 0, List.of(key(MARKUP))));
        findings.shadowLatency().record(2_500_000);
        now = now.plusSeconds(90);

        assertThat(report(ReportFormat.HTML))
                .contains("<h2>Differs</h2>", "2026-01-02 03:04:05 to 2026-01-02 03:05:35 UTC (1 min 30 s)", "<td>2.5")
                .contains("--ignore-command object", "These accepted 1 difference.", "1 command inconclusive as race")
                .contains("GET x&lt;/pre&gt;&lt;script&gt;")
                .doesNotContainIgnoringCase("<script", "http://", "https://");
        JsonNode json = JsonMapper.shared().readTree(report(ReportFormat.JSON));
        assertThat(Stream.of(
                                "/verdict",
                                "/conclusive",
                                "/data_commands",
                                "/period/end",
                                "/groups/0/severity",
                                "/groups/0/samples/0/command",
                                "/ignore/keys/0",
                                "/dataset/mismatched",
                                "/coverage/0/command")
                        .map(path -> json.at(path).asString()))
                .containsExactly(
                        "differs", "10", "11", "2026-01-02T03:05:35Z", "high", "GET x" + MARKUP, MARKUP, "1", "GET");
    }

    private Findings open(IgnoreRules ignore, @Nullable Double minConclusive) {
        return new Findings(new FindingsConfig(null, false, ignore, minConclusive), "one" + MARKUP, "other", () -> now);
    }

    private void match(String command, int times) {
        findings.received(times);
        IntStream.range(0, times).forEach(i -> findings.tally(command).matched());
    }

    private void leaveOpen(String command, Reason reason, int times) {
        findings.received(times);
        IntStream.range(0, times).forEach(i -> findings.tally(command).unverified(reason));
    }

    private void mismatch(String line, String kind) {
        Mismatches.report(findings, Mismatches.ofKind(line, kind));
    }

    private static DatasetReport.DifferingKey key(String name) {
        return new DatasetReport.DifferingKey(0, Ascii.bytes(name), "another value");
    }

    private String report(ReportFormat format) {
        return new String(format.write(Evidence.of(findings)), UTF_8);
    }

    private Verdict verdict() {
        return Verdict.of(Evidence.of(findings));
    }

    private void assertVerdict(Verdict.Answer answer, boolean couldNotTell, String why) {
        assertThat(verdict().answer()).isEqualTo(answer);
        assertThat(verdict().couldNotTell()).isEqualTo(couldNotTell);
        assertThat(verdict().why().get(0)).contains(why);
    }
}
