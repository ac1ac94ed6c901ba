package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints a run for people, and has each finding written as a fixture. */
final class FuzzReport implements Fuzzer.Listener {
    private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(5);
    private static final int MOST_LINES = 12;
    private static final int LONGEST_LINE = 300;

    private final FindingFiles files;
    private final PrintWriter out;
    private final PrintWriter progress;
    private final Map<String, Path> written = new LinkedHashMap<>();
    private final List<FuzzFinding> unsupported = new ArrayList<>();
    private Duration nextProgress = PROGRESS_INTERVAL;

    FuzzReport(FindingFiles files, PrintWriter out, PrintWriter progress) {
        this.files = files;
        this.out = out;
        this.progress = progress;
    }

    void started(Target target, Target reference, long seed) {
        line("Target:    " + target.description());
        line("Reference: " + reference.description());
        line("Seed:      " + seed);
    }

    @Override
    public void found(FuzzFinding finding) {
        line("");
        line(finding.title() + " (" + finding.sequence().protocol() + (finding.shrunk() ? ")" : ", not shrunk)"));
        List<String> commands =
                finding.played().stream().flatMap(FuzzReport::shown).toList();
        if (commands.size() > MOST_LINES) {
            line("  (" + (commands.size() - MOST_LINES) + " earlier commands)");
        }
        commands.stream().skip(Math.max(0, commands.size() - MOST_LINES)).forEach(command -> line("  " + command));
        if (finding.divergence() instanceof Divergence.InReply reply) {
            replies(List.of(reply.expected()), List.of(reply.actual()));
        } else if (finding.divergence() instanceof Divergence.InDelivery delivery) {
            replies(delivery.expected(), delivery.actual());
        } else if (finding.divergence() instanceof Divergence.InData data) {
            replies(
                    List.of(data.key().expected().content()),
                    List.of(data.key().actual().content()));
        }
        Path file = files.write(finding);
        written.put(finding.group(), file);
        line("  Fixture:   " + file);
    }

    @Override
    public void leftOut(FuzzFeature feature, String why) {
        line("Left out:  " + feature.label() + ", since " + why);
    }

    @Override
    public void adapted(String limit) {
        ("The target " + limit + (limit.contains("\n") ? "" : ".")).lines().forEach(this::line);
    }

    @Override
    public void lacks(FuzzFinding finding) {
        unsupported.add(finding);
    }

    @Override
    public void progressed(Fuzzer.Tally tally) {
        if (tally.elapsed().compareTo(nextProgress) >= 0) {
            nextProgress = tally.elapsed().plus(PROGRESS_INTERVAL);
            progress.println(summary(tally));
            progress.flush();
        }
    }

    void ended(Fuzzer.Tally tally) {
        if (!unsupported.isEmpty()) {
            unsupported.sort(Comparator.comparing(FuzzFinding::command));
            line("");
            out.println("Not supported: "
                    + unsupported.stream()
                            .map(finding -> Printable.of(finding.command().toUpperCase(Locale.ROOT)))
                            .collect(Collectors.joining(", ")));
            line("  Fixture:   " + files.write("unsupported", "Unsupported commands", unsupported));
        }
        line("");
        line(summary(tally));
        written.forEach((group, file) ->
                line(String.format(Locale.ROOT, "%,8d x  %s", tally.groups().get(group), file)));
    }

    private String summary(Fuzzer.Tally tally) {
        int found = written.size();
        return String.format(
                Locale.ROOT,
                "%,d commands in %,d sequence%s, %d s: %s%s",
                tally.commands(),
                tally.sequences(),
                tally.sequences() == 1 ? "" : "s",
                tally.elapsed().toSeconds(),
                found == 0 ? "no difference" : found + (found == 1 ? " difference" : " differences"),
                unsupported.isEmpty() ? "" : ", but " + unsupported.size() + " not supported");
    }

    private static Stream<String> shown(Step step) {
        if (step.action() instanceof Action.Run run) {
            return Stream.of((run.client().equals(Action.DEFAULT_CLIENT) ? "" : run.client()) + "> " + run.line());
        } else if (step.action() instanceof Action.Wait wait) {
            return Stream.of("(" + wait.duration().toMillis() + " ms pass)");
        }
        return step.action() instanceof Action.Close close
                ? Stream.of("(" + close.client() + " hangs up)")
                : Stream.empty();
    }

    private void replies(List<Reply> expected, List<Reply> actual) {
        replies("  Reference: ", expected);
        replies("  Target:    ", actual);
    }

    private void replies(String label, List<Reply> replies) {
        Reply shown = replies.size() == 1 ? replies.get(0) : new Reply.Array(replies);
        String[] lines = (replies.isEmpty() ? "(nothing)" : CliPrinter.print(shown)).split("\n", -1);
        for (int i = 0; i < Math.min(lines.length, MOST_LINES + 1); i++) {
            line((i == 0 ? label : " ".repeat(label.length())) + (i < MOST_LINES ? lines[i] : "..."));
        }
    }

    private void line(String text) {
        out.println(Printable.of(text, LONGEST_LINE));
        out.flush();
    }
}
