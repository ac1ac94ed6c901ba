package dev.understudy.spec;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Suite;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.Executable;

/** Every fixture for Redis 7.0, on the engine and on real Redis. {@link DialectFixturesTest} has the later servers'. */
class ProjectFixturesTest {
    private static final ServerInfo BASE = new ServerInfo("redis", "7.0.15", "7.0.15", "");
    private static final Executor OWN_THREAD = task -> new Thread(task).start();

    /** One pair of servers leaves a core idle, and waits out each timeout alone. */
    private static final int PAIRS = 3;

    @TestFactory
    Stream<DynamicTest> engineBehavesLikeRedis() {
        List<Stream<DynamicNode>> suites = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> FixtureTests.packed().reference("bundled").against("engine"), OWN_THREAD))
                .limit(PAIRS)
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        Set<String> leftOut = forLaterServers();
        List<List<DynamicTest>> copies = suites.stream()
                .map(suite -> suite.flatMap(file -> ((DynamicContainer) file).getChildren())
                        .filter(test -> !leftOut.contains(test.getDisplayName()))
                        .map(DynamicTest.class::cast)
                        .toList())
                .toList();
        return sharedOut(copies).onClose(() -> suites.forEach(Stream::close));
    }

    /** Runs each test once, in whichever copy of the list is free, and gives tests that wait for those outcomes. */
    private static Stream<DynamicTest> sharedOut(List<List<DynamicTest>> copies) {
        List<DynamicTest> tests = copies.get(0);
        List<CompletableFuture<Executable>> outcomes = Stream.generate(CompletableFuture<Executable>::new)
                .limit(tests.size())
                .toList();
        AtomicInteger next = new AtomicInteger();
        copies.forEach(copy -> OWN_THREAD.execute(() -> {
            for (int i = next.getAndIncrement(); i < copy.size(); i = next.getAndIncrement()) {
                outcomes.get(i).complete(outcomeOf(copy.get(i)));
            }
        }));
        return IntStream.range(0, tests.size())
                .mapToObj(i -> DynamicTest.dynamicTest(
                        tests.get(i).getDisplayName(),
                        () -> outcomes.get(i).join().execute()));
    }

    /** Runs the test, and gives something that ends as it did. */
    private static Executable outcomeOf(DynamicTest test) {
        try {
            test.getExecutable().execute();
            return () -> {};
        } catch (Throwable failure) {
            return () -> {
                throw failure;
            };
        }
    }

    private static Set<String> forLaterServers() {
        return Suite.packed().files().stream()
                .flatMap(file -> file.chosen().stream()
                        .filter(each -> !Gate.anyAdmits(file.fixture().requires(), BASE)
                                || !Gate.anyAdmits(each.requires(), BASE))
                        .map(each -> file.name() + ": " + each.name()))
                .collect(Collectors.toSet());
    }
}
