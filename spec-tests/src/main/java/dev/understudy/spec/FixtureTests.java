package dev.understudy.spec;

import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.check.Strictness;
import dev.understudy.spec.internal.generated.RunPlan;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.play.Servers;
import dev.understudy.spec.internal.report.TextReport;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;

/**
 * Runs fixtures against a server as JUnit 5 tests, one for each case, in RESP2 and RESP3.
 *
 * <pre>{@code
 * @TestFactory
 * Stream<DynamicNode> behavesLikeRedis() {
 *     return FixtureTests.in("src/test/fixtures").against("redis://localhost:" + server.port());
 * }
 * }</pre>
 *
 * <p>Every case erases the server's data, so a server that holds any is refused unless {@link #allowFlush} says
 * otherwise. Instances are immutable.
 */
public final class FixtureTests {
    private static final System.Logger LOG = System.getLogger(FixtureTests.class.getName());

    private final Supplier<RunPlan> suite;
    private final String reference;
    private final KnownFailures knownFailures;
    private final boolean allowFlush;

    private FixtureTests(Supplier<RunPlan> suite, String reference, KnownFailures knownFailures, boolean allowFlush) {
        this.suite = suite;
        this.reference = reference;
        this.knownFailures = knownFailures;
        this.allowFlush = allowFlush;
    }

    /** The fixtures in this file or folder. */
    public static FixtureTests in(String path) {
        return new FixtureTests(() -> RunPlan.read(List.of(Path.of(path))), "auto", KnownFailures.NONE, false);
    }

    /** The suite that ships with Understudy: its fixtures and its generated cases. */
    public static FixtureTests packed() {
        return new FixtureTests(RunPlan::packed, "auto", KnownFailures.NONE, false);
    }

    /** Compares with this real server in place of {@code auto}, or with {@code none} only with the recorded replies. */
    public FixtureTests reference(String target) {
        return new FixtureTests(suite, target, knownFailures, allowFlush);
    }

    /** Reports the failures that this file lists as aborted tests, and not as failed ones. */
    public FixtureTests knownFailures(String path) {
        return new FixtureTests(suite, reference, KnownFailures.read(Path.of(path)), allowFlush);
    }

    /** Runs even on a server that holds data, and erases it. */
    public FixtureTests allowFlush() {
        return new FixtureTests(suite, reference, knownFailures, true);
    }

    /**
     * The tests, for a {@code @TestFactory} to return. JUnit closes the stream, which stops any server that was started.
     *
     * @param target a URI such as {@code redis://localhost:7000}, or anything else that {@code --target} takes
     * @throws RuntimeException if a fixture is malformed, there is no case, or a server cannot be used
     */
    public Stream<DynamicNode> against(String target) {
        RunPlan plan = suite.get().requireComplete();
        Map<String, List<RunPlan.Item>> byFile = plan.items().stream()
                .collect(Collectors.groupingBy(RunPlan.Item::file, LinkedHashMap::new, Collectors.toList()));
        Consumer<String> notes = note -> LOG.log(System.Logger.Level.WARNING, note);
        knownFailures.strayLines(plan.namesByFile()).forEach(notes);
        Servers servers =
                Servers.start(List.of(TargetSpec.parse(target)), Servers.parseReference(reference), allowFlush, notes);
        Runner.Options options = new Runner.Options(
                EnumSet.allOf(Protocol.class),
                Player.DEFAULT_TIMEOUT,
                knownFailures,
                Runner.Options.DEFAULT_SEED,
                Strictness.EXACT,
                false,
                allowFlush);
        plan.fixtures().warnings(List.of(servers.targets().get(0).server())).forEach(notes);
        Runner runner;
        try {
            runner = new Runner(servers.targets(), servers.reference(), options, notes);
        } catch (RuntimeException e) {
            servers.close();
            throw e;
        }

        return byFile.entrySet().stream()
                .<DynamicNode>map(file -> DynamicContainer.dynamicContainer(
                        file.getKey(),
                        file.getValue().stream()
                                .map(each -> DynamicTest.dynamicTest(
                                        each.file() + ": " + each.name(),
                                        () -> conclude(each.run().apply(runner))))))
                .onClose(runner::close)
                .onClose(servers::close);
    }

    private static void conclude(CaseResult result) {
        CaseResult.TargetResult targetResult = result.targetResults().get(0);
        switch (targetResult.status()) {
            case FAILED -> Assertions.fail(result.name() + "\n" + TextReport.describe(result, targetResult.failures()));
            case NOT_RUN -> throw new IllegalStateException("not run: " + targetResult.note());
            case SKIPPED -> Assumptions.abort(targetResult.note());
            case KNOWN_FAILURE -> Assumptions.abort("known failure");
            case FIXED ->
                LOG.log(
                        System.Logger.Level.WARNING,
                        "A known failure now passes: " + result.file() + ": " + result.name());
            case PASSED -> {}
        }
    }
}
