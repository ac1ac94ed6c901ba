package dev.understudy.proxy.internal.findings;

import static dev.understudy.proxy.internal.findings.Mismatches.report;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.proxy.internal.findings.Summary.Group;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.ExitSummary;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FindingsTest {
    private final Findings findings = Findings.open(FindingsConfig.DEFAULT, "one", "other");

    @Test
    void everySnapshotAddsUpWhileThreadsCount() {
        int each = 300_000;
        Runnable traffic = () -> {
            CommandTally get = findings.tally("get");
            for (int i = 0; i < each; i++) {
                findings.received(1);
                if (i % 3 == 0) {
                    get.unverified(Reason.QUEUE_FULL);
                } else {
                    get.matched();
                }
            }
        };
        var done = CompletableFuture.allOf(CompletableFuture.runAsync(traffic), CompletableFuture.runAsync(traffic));
        do {
            Summary summary = findings.summary();
            assertThat(summary.pending()).isNotNegative();
            assertThat(summary.reasons().getOrDefault(Reason.QUEUE_FULL, 0L))
                    .isEqualTo(summary.counts().dropped());
        } while (!done.isDone());

        assertThat(findings.summary().byCommand()).isEqualTo(Map.of("GET", new Counts(400_000, 0, 0, 0, 200_000)));
        assertThat(findings.summary().pending()).isZero();
    }

    @Test
    void aCommandIsPendingUntilItHasAnOutcome() {
        findings.received(3);
        findings.tally("object|encoding").unverified(Reason.RACE);

        assertThat(findings.summary().pending()).isEqualTo(2);
        assertThat(findings.summary().commands()).isEqualTo(3);
        assertThat(findings.summary().byCommand()).isEqualTo(Map.of("OBJECT ENCODING", new Counts(0, 0, 1, 0, 0)));
    }

    @Test
    void commandNamesAreBoundedInNumberAndPrintable() {
        IntStream.range(0, 5000)
                .forEach(i -> findings.tally(i + "\u001b[2J" + "x".repeat(100)).matched());

        assertThat(findings.summary().byCommand())
                .hasSize(Findings.MAX_COMMAND_NAMES + 1)
                .containsEntry(Findings.OTHER_COMMANDS, new Counts(5000 - Findings.MAX_COMMAND_NAMES, 0, 0, 0, 0));
        assertThat(findings.summary().byCommand().keySet()).allMatch(name -> name.matches("[ -~]{1,48}"));
    }

    @Test
    void groupsCountEveryMismatchAndKeepTheFirstFew() {
        report(findings, Mismatches.of("STRLEN k"));
        IntStream.range(0, 10).forEach(i -> report(findings, Mismatches.of("get k" + i)));

        List<Group> groups = findings.summary().groups();
        assertThat(groups)
                .extracting(Group::command, Group::count)
                .containsExactly(tuple("GET", 10L), tuple("STRLEN", 1L));
        assertThat(groups.get(0).samples()).extracting(Finding::id).containsExactly(2L, 3L, 4L);
    }

    @Test
    void samplesAreBoundedInBytes() {
        Reply large = Reply.bulk(new byte[Truncation.MAX_REPLY_BYTES / 2]);
        IntStream.range(0, 500).forEach(i -> report(findings, Mismatches.of("C" + i, large, large)));

        List<Group> groups = findings.summary().groups();
        long kept = groups.stream().mapToLong(group -> group.samples().size()).sum();
        assertThat(groups).hasSize(500);
        assertThat(kept * Truncation.MAX_REPLY_BYTES).isBetween(Groups.MAX_SAMPLE_BYTES / 2, Groups.MAX_SAMPLE_BYTES);
    }

    @Test
    void largeValuesAreCutAndSayByHowMuch() {
        Reply many = new Reply.Map(Collections.nCopies(2_000_000, Reply.bulk("")));
        String[] history =
                IntStream.range(0, 10_000).mapToObj(i -> "INCRBY k " + i).toArray(String[]::new);
        report(
                findings,
                Mismatches.of("SET k " + "v".repeat(1 << 20) + " GET", Reply.bulk(new byte[1 << 20]), many, history));

        Finding sample = findings.summary().groups().get(0).samples().get(0);
        Mismatch kept = sample.mismatch();
        assertThat(sample.truncated()).isTrue();
        assertThat(FindingJson.write(sample).toString().length()).isLessThan(300_000);
        assertThat(CliQuoting.join(kept.command())).matches("SET k \"v+<\\d+ more bytes>\" GET");
        assertThat(CliPrinter.print(kept.shadow())).containsPattern("<1999\\d{3} more elements>");
        assertThat(CliQuoting.join(kept.history().get(kept.history().size() - 1)))
                .isEqualTo("INCRBY k 9999");
    }

    @Test
    void deepRepliesAreCutBeforeTheyOverwhelmAJsonParser() {
        Reply deep = Reply.OK;
        for (int i = 0; i < 1000; i++) {
            deep = Reply.array(deep);
        }
        report(findings, Mismatches.of("EVAL x 0", deep, Reply.OK));

        Finding sample = findings.summary().groups().get(0).samples().get(0);
        assertThat(FindingJson.write(sample).toString()).contains("<1 more elements>");
    }

    @Test
    void ignoredDifferencesAreSkippedWithAReason() {
        IgnoreRules rules = new IgnoreRules(List.of("object", "Get"), List.of("cache:*"), List.of());
        Findings ignoring = Findings.open(new FindingsConfig(null, false, rules, null), "one", "other");
        for (String line : List.of("object|encoding k", "GET k", "STRLEN cache:1", "GETRANGE k 0 1")) {
            report(ignoring, Mismatches.of(line));
        }

        assertThat(ignoring.summary().reasons()).isEqualTo(Map.of(Reason.IGNORED, 3L));
        assertThat(ignoring.summary().groups()).extracting(Group::command).containsExactly("GETRANGE");
        assertThat(new IgnoreRules(List.of(), List.of(), List.of("value")).cover(Mismatches.of("GET k")))
                .isTrue();
        assertThat(new IgnoreRules(List.of(), List.of(), List.of("type")).cover(Mismatches.of("GET k")))
                .isFalse();
    }

    @Test
    void theExitSummaryNeverRoundsAMismatchAway() {
        findings.received(100_000);
        IntStream.range(0, 99_999).forEach(i -> findings.tally("GET").matched());
        findings.tally("GET").unverified(Reason.RACE);
        report(findings, Mismatches.of("GET \"\\x1b[2J\""));

        assertThat(ExitSummary.of(Evidence.of(findings)))
                .contains("100,001 commands; primary one, shadow other", "99.99%", "race 1", "GET \"\\x1b[2J\"");
    }
}
