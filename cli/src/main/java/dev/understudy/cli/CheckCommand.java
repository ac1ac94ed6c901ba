package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Shutdown;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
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
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code understudy check}. */
@Command(
        name = "check",
        sortOptions = false,
        description = "Run fixtures on a server and on real Redis, and print where they differ.",
        footer = "%nExit status: 0 all agree, 1 a difference, 2 could not run.")
final class CheckCommand extends Subcommand {
    private static final double LONGEST_TIMEOUT = 3600;
    private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(5);

    @Parameters(paramLabel = "PATH", description = "Fixture files or folders. Default: the suite packed in the jar.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = "--target",
            paramLabel = "T",
            defaultValue = "engine",
            description =
                    "The server under test: " + TargetConverter.FORMS + ". Repeat it for several. Default: engine.")
    private List<TargetSpec> targets = new ArrayList<>();

    @Option(
            names = "--reference",
            paramLabel = "T|none",
            description = "Real Redis, or none to go by the recorded replies. Default: auto.")
    private String reference = "auto";

    @Mixin
    private RespOption resp = new RespOption();

    @Option(
            names = "--command",
            paramLabel = "NAME",
            split = ",",
            description = "Only the cases that run one of these commands.")
    private List<String> commands = new ArrayList<>();

    @Option(names = "--name", paramLabel = "TEXT", description = "Only the cases whose name holds this text.")
    private String name = "";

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

    private long lastProgress;

    @Override
    public Integer call() {
        checkFlags();
        Runner.Options options = new Runner.Options(resp.protocols(), timeout, readKnownFailures(), seed);
        RunPlan plan = plan();
        if (update) {
            plan.fixtures().requireCases();
        } else {
            plan.requireComplete();
        }
        TargetSpec real = Servers.parseReference(reference);
        try (Servers servers = Servers.start(
                targets.stream().map(trust::applyTo).toList(),
                real == null ? null : trust.applyTo(real),
                allowFlush,
                out()::println)) {
            TextReport text = new TextReport(out(), Report.labels(servers.targets()));
            text.begin(describe(servers.reference()));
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
        return plan().requireComplete();
    }

    private Report run(RunPlan plan, Servers servers, Runner.Options options, TextReport text) {
        plan.fixtures()
                .warnings(servers.targets().stream().map(Target::server).toList())
                .forEach(out()::println);
        long start = System.nanoTime();
        lastProgress = start;
        List<CaseResult> results = new ArrayList<>();
        try (Runner runner = new Runner(servers.targets(), servers.reference(), options, out()::println);
                Shutdown.Registration onInterrupt = Shutdown.finishWith(() -> abandon(runner))) {
            List<RunPlan.Item> items = plan.items();
            for (RunPlan.Item item : items) {
                CaseResult result = item.run().apply(runner);
                text.add(result);
                results.add(result);
                showProgress(results.size(), items.size());
            }
        }
        return new Report(
                Report.labels(servers.targets()),
                describe(servers.reference()),
                List.copyOf(options.protocols()),
                results,
                Duration.ofNanos(System.nanoTime() - start));
    }

    /** Passing cases print nothing, and a long silence looks like a hang. */
    private void showProgress(int done, int all) {
        if (System.nanoTime() - lastProgress >= PROGRESS_INTERVAL.toNanos()) {
            lastProgress = System.nanoTime();
            err().println(done + " of " + all + " cases done");
            err().flush();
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
            return ExitStatus.AGREED;
        }
        return report.hasFailures() ? ExitStatus.DIFFERED : ExitStatus.AGREED;
    }

    private void checkFlags() {
        if (update && paths.isEmpty()) {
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

    private RunPlan plan() {
        return (paths.isEmpty() ? RunPlan.packed() : RunPlan.read(paths)).filter(commands, name);
    }

    private KnownFailures readKnownFailures() {
        boolean toBeCreated = updateKnownFailures && knownFailures != null && Files.notExists(knownFailures);
        return knownFailures == null || toBeCreated ? KnownFailures.NONE : KnownFailures.read(knownFailures);
    }

    private static @Nullable String describe(@Nullable Target server) {
        return server == null ? null : Printable.of(server.description());
    }
}
