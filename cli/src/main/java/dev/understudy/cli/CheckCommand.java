package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Migration;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.check.Strictness;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.generated.RunPlan;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.play.Servers;
import dev.understudy.spec.internal.recorder.Updater;
import dev.understudy.spec.internal.report.Report;
import dev.understudy.spec.internal.report.TextReport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code understudy check}. */
@Command(
        name = "check",
        sortOptions = false,
        description = "Run fixtures on a server and on real Redis, and print where they differ.",
        footer = "%nExit status: 0 all agree, 1 a difference, 2 could not run.")
final class CheckCommand extends Subcommand {
    private static final int MAX_WARNINGS = 10;
    private static final double LONGEST_TIMEOUT = 3600;

    @Option(
            names = "--target",
            paramLabel = "T",
            description =
                    "The server under test: " + TargetConverter.FORMS + ". Repeat it for several. Default: engine.")
    private List<TargetSpec> targets = new ArrayList<>();

    @Mixin
    private StartOption started = new StartOption();

    @Option(
            names = "--reference",
            paramLabel = "T|none",
            description = "Real Redis, or none to go by the recorded replies. Default: auto.")
    private String reference = "auto";

    @Mixin
    private RespOption resp = new RespOption();

    @Mixin
    private CaseSelection selection = new CaseSelection();

    @Option(
            names = "--strictness",
            paramLabel = "core|wording|exact",
            description =
                    "Fail on what an application would notice, also on the text of errors, or also on Redis's internals and accidents. Default: exact.")
    private String strictness = Strictness.EXACT.toString();

    @Option(names = "--update", description = "First fill in or correct the files' expectations from the reference.")
    private boolean update;

    @Option(
            names = "--known-failures",
            paramLabel = "FILE",
            description = "A list of cases whose failure does not fail the run.")
    private @Nullable Path knownFailures;

    @Option(names = "--update-known-failures", description = "Make that list say what fails now.")
    private boolean updateKnownFailures;

    @Mixin
    private ReportOptions reports = new ReportOptions();

    @Option(names = "--verbose", description = "Print every failure and every cause.")
    private boolean verbose;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            converter = TimeConverter.Seconds.class,
            description = "How long to wait for a reply, such as 500ms or 30s. Default: 5s.")
    private Duration timeout = Player.DEFAULT_TIMEOUT;

    @Option(names = "--seed", paramLabel = "N", description = "Vary the generated cases. Default: ${DEFAULT-VALUE}.")
    private long seed = Runner.Options.DEFAULT_SEED;

    @Option(names = "--allow-flush", description = "Run even on a server that holds data, and erase it.")
    private boolean allowFlush;

    @Mixin
    private TrustOption trust = new TrustOption();

    private final List<String> notes = new ArrayList<>();

    @Override
    public Integer call() {
        checkFlags();
        Runner.Options options = new Runner.Options(
                resp.protocols(),
                timeout,
                readKnownFailures(),
                seed,
                strictness(),
                selection.onlySupported(),
                allowFlush);
        RunPlan all = selection.read();
        RunPlan plan = selection.filter(all);

        if (update) {
            plan.fixtures().requireCases();
        } else {
            plan.requireComplete();
        }
        TargetSpec real = Servers.parseReference(reference);
        try (Servers servers = Servers.start(
                started.applyTo(targets).stream().map(trust::applyTo).toList(),
                real == null ? null : trust.applyTo(real),
                allowFlush,
                out()::println)) {
            TextReport text = new TextReport(
                    out(), Report.labels(servers.targets()), new TextReport.Style(verbose, Ansi.AUTO.enabled()));
            text.begin(describe(servers.reference()));
            warnOf(options.knownFailures().strayLines(all.namesByFile()));
            Report report = run(update ? updated(plan, servers.reference(), options) : plan, servers, options, text);
            text.end(report);
            return conclude(report, options);
        }
    }

    private RunPlan updated(RunPlan plan, @Nullable Target real, Runner.Options options) {
        if (real == null) {
            throw new CannotRunException("--update records from a reference, and this run has none");
        }
        Updater.update(plan.fixtures(), real, options.timeout(), out()::println);
        return selection.filter(selection.read()).requireComplete();
    }

    private Report run(RunPlan plan, Servers servers, Runner.Options options, TextReport text) {
        Instant began = Instant.now();
        plan.fixtures()
                .warnings(servers.targets().stream().map(Target::server).toList())
                .forEach(out()::println);
        long start = System.nanoTime();

        List<CaseResult> results = new ArrayList<>();
        Map<Integer, Migration> migrations;
        try (Runner runner = new Runner(servers.targets(), servers.reference(), options, this::note);
                Shutdown.Registration onInterrupt = Shutdown.finishWith(() -> abandon(runner))) {
            List<RunPlan.Item> items = selection.items(plan);
            Progress progress = new Progress(err(), items.size(), System::nanoTime);
            for (RunPlan.Item item : items) {
                CaseResult result = item.run().apply(runner);
                text.add(result);
                results.add(result);
                progress.advance();
            }
            migrations = runner.migrations(plan.fixtures().files(), results);
        }
        return new Report(
                Report.labels(servers.targets()),
                describe(servers.reference()),
                List.copyOf(options.protocols()),
                results,
                Duration.ofNanos(System.nanoTime() - start),
                new Report.Conditions(began, options.strictness(), seed, selection.describe(), notes),
                migrations);
    }

    private void note(String text) {
        notes.add(text);
        print(text);
    }

    private void warnOf(List<String> strayLines) {
        strayLines.stream().limit(MAX_WARNINGS).forEach(line -> out().println("warning: " + line));
        if (strayLines.size() > MAX_WARNINGS) {
            out().println("warning: " + (strayLines.size() - MAX_WARNINGS) + " more known failures name no case");
        }
    }

    /** A user's server should be left empty and with its own settings, if that can be done without much of a wait. */
    private static int abandon(Runner runner) {
        return CompletableFuture.runAsync(runner::close)
                .orTimeout(2, TimeUnit.SECONDS)
                .handle((done, late) -> ExitStatus.COULD_NOT_RUN)
                .join();
    }

    private int conclude(Report report, Runner.Options options) {
        reports.write(report);
        if (report.ranNothing()) {
            throw new CannotRunException("no case ran: each was skipped, as in '"
                    + report.results().get(0).targetResults().get(0).note() + "'");
        }
        if (updateKnownFailures && knownFailures != null) {
            options.knownFailures().save(knownFailures, report.results(), options.protocols());
            out().println("updated " + knownFailures);
        } else if (report.hasFailures()) {
            return ExitStatus.DIFFERED;
        }
        if (report.isIncomplete()) {
            throw new CannotRunException(
                    "some cases were not run, since the target was lost. With --start it is restarted, and --exclude skips the case that it was lost in");
        }
        return ExitStatus.AGREED;
    }

    private void checkFlags() {
        if (update && selection.isPacked()) {
            throw new CannotRunException("--update needs the PATH of the files to change");
        }
        if (updateKnownFailures && (knownFailures == null || targets.size() > 1)) {
            throw new CannotRunException("--update-known-failures needs --known-failures FILE and a single target");
        }
        if (timeout.toMillis() < 10 || timeout.toMillis() > LONGEST_TIMEOUT * 1000) {
            throw new CannotRunException("--timeout takes from 0.01 to " + (int) LONGEST_TIMEOUT + " seconds");
        }
        reports.check();
    }

    private Strictness strictness() {
        return Stream.of(Strictness.values())
                .filter(level -> level.toString().equalsIgnoreCase(strictness))
                .findAny()
                .orElseThrow(() -> new CannotRunException("--strictness takes core, wording or exact"));
    }

    private KnownFailures readKnownFailures() {
        boolean toBeCreated = updateKnownFailures && knownFailures != null && Files.notExists(knownFailures);
        return knownFailures == null || toBeCreated ? KnownFailures.NONE : KnownFailures.read(knownFailures);
    }

    private static @Nullable String describe(@Nullable Target server) {
        return server == null ? null : Printable.of(server.description());
    }
}
