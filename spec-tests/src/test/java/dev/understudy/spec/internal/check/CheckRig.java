package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.CaseResult.Status;
import dev.understudy.spec.internal.check.CaseResult.TargetResult;
import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;

/** A run on one target, with all that a test opens closed after it. */
abstract class CheckRig {
    static BundledRedis reference;
    static BundledRedis sound;

    final List<String> notes = new ArrayList<>();
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    Strictness strictness = Strictness.EXACT;
    boolean onlySupported;
    KnownFailures known = KnownFailures.NONE;
    Duration timeout = Duration.ofSeconds(20);

    @BeforeAll
    static void start() {
        reference = BundledRedis.start();
        sound = BundledRedis.start();
    }

    @AfterAll
    static void stop() {
        reference.close();
        sound.close();
    }

    @AfterEach
    void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    <T extends AutoCloseable> T open(T resource) {
        opened.push(resource);
        return resource;
    }

    Target faulty(FaultyServer.Fault fault) throws IOException {
        return open(new FaultyServer(sound, fault));
    }

    /** A server that answers the commands on the key k of this name so. */
    Target answering(String name, Reply reply) throws IOException {
        return faulty((command, redis) ->
                Arguments.is(command, 0, name) && Arguments.is(command, 1, "k") ? reply : redis.call(command));
    }

    Runner runner(Target target) {
        return runner(target, reference);
    }

    Runner runner(Target target, Target real) {
        Runner.Options options =
                new Runner.Options(EnumSet.allOf(Protocol.class), timeout, known, 1, strictness, onlySupported, false);
        return open(new Runner(List.of(target), real, options, notes::add));
    }

    static TargetResult run(Runner runner, String steps) {
        return run(runner, "f.yaml", steps);
    }

    static TargetResult run(Runner runner, String file, String steps) {
        Suite.Source source = Fixtures.withSteps(steps);
        return runner.run(
                        new Suite.Source(file, source.path(), source.fixture(), source.chosen()),
                        source.chosen().get(0))
                .targetResults()
                .get(0);
    }

    /** Each as "KIND words". */
    static List<String> causes(TargetResult result) {
        return result.failures().stream()
                .map(failure -> failure.cause().kind() + " " + failure.cause().words())
                .distinct()
                .toList();
    }

    static void assertSkipped(TargetResult result, String reason) {
        assertThat(result).extracting(TargetResult::status, TargetResult::note).containsExactly(Status.SKIPPED, reason);
    }
}
