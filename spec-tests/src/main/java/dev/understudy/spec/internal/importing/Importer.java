package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureFolder;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.importing.page.Page;
import dev.understudy.spec.internal.importing.transcript.CommandLines;
import dev.understudy.spec.internal.importing.transcript.Example;
import dev.understudy.spec.internal.importing.transcript.Transcript;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.recorder.Recorder;
import dev.understudy.spec.internal.recorder.UnrecordableException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Writes a fixture for each page that has examples. It erases the reference's data, so the caller checks that it may. */
public final class Importer {
    private final CommandCatalog catalog;
    private final Player player;
    private final Recorder recorder;
    private final ImportReport report;

    private Importer(CommandCatalog catalog, Player player, Recorder recorder, ImportReport report) {
        this.catalog = catalog;
        this.player = player;
        this.recorder = recorder;
        this.report = report;
    }

    public static void run(List<Page> pages, Target reference, FixtureFolder folder, PrintWriter out) {
        out.println("reference  " + Printable.of(reference.description()));
        ImportReport report = new ImportReport(out);
        try (Player player = new Player(reference, Player.DEFAULT_TIMEOUT);
                Recorder recorder = new Recorder(reference)) {
            Importer importer = new Importer(CommandFilter.catalogOf(reference), player, recorder, report);
            CommandLines commands = new CommandLines(importer.catalog);
            for (Page page : pages) {
                List<Example> examples = page.blocks().stream()
                        .flatMap(block -> Transcript.examplesOf(block, commands).stream())
                        .toList();
                List<Case> cases = importer.casesOf(page, examples);
                if (cases.isEmpty()) {
                    report.nothing(page, !examples.isEmpty());
                } else {
                    String title = String.valueOf(Path.of(page.name()).getFileName());
                    Fixture fixture =
                            Fixture.of(title, String.valueOf(page.file().getFileName()), cases);
                    report.wrote(folder.add(page.name(), fixture), cases.size());
                }
            }
        }
        report.end(pages.stream().filter(page -> page.fault() == null).toList().size());
    }

    private List<Case> casesOf(Page page, List<Example> examples) {
        PageRunner runner = new PageRunner(catalog, player);
        Map<String, String> doubts = new HashMap<>();
        List<Case> cases = new ArrayList<>();
        for (Example example : examples) {
            String name = Case.unusedName(example.heading().isEmpty() ? "example" : example.heading(), cases);
            caseOf(page, name, runner.run(example), new FactCheck(catalog, doubts))
                    .ifPresent(cases::add);
        }
        return cases;
    }

    /** None, if nothing of the example itself could be run. */
    private Optional<Case> caseOf(Page page, String name, ExampleRun exampleRun, FactCheck check) {
        if (exampleRun.count(ExampleRun.Turn::ran) == 0) {
            return skipAll(page, exampleRun, "");
        }
        try {
            Case recorded = recorder.record(
                    Case.of(name, exampleRun.runs().stream().map(Step::of).toList()));
            return Optional.of(recorded.withSteps(annotate(page, exampleRun, recorded, check)));
        } catch (UnrecordableException e) {
            return skipAll(page, exampleRun, "is in an example where " + e.getMessage());
        }
    }

    private Optional<Case> skipAll(Page page, ExampleRun exampleRun, String reason) {
        exampleRun.turns().stream()
                .filter(ExampleRun.Turn::isOwn)
                .forEach(
                        turn -> report.skipped(page, turn.entry(), Objects.requireNonNullElse(turn.refusal(), reason)));
        return Optional.empty();
    }

    private List<Step> annotate(Page page, ExampleRun exampleRun, Case recorded, FactCheck check) {
        List<Step> steps = new ArrayList<>();
        for (ExampleRun.Turn turn : exampleRun.turns()) {
            if (turn.refusal() != null) {
                check.leftOut(turn.entry());
                if (turn.isOwn()) {
                    report.skipped(page, turn.entry(), turn.refusal());
                }
                continue;
            }
            Step step = recorded.steps().get(steps.size());
            Expected real = Objects.requireNonNull(step.expected());
            FactCheck.Verdict verdict = check.judge(turn, real);
            if (turn.isOwn()) {
                report.judged(page, turn.entry(), verdict, real);
            }
            steps.add(
                    turn.isOwn() && verdict instanceof FactCheck.Erratum erratum
                            ? step.documentedAs(new Step.Claim(Expected.of(erratum.claim()), null))
                            : step);
        }
        check.end();
        return steps;
    }
}
