package dev.understudy.spec;

import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Suite;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** Every fixture for Redis 7.0, on the engine and on real Redis. {@link DialectFixturesTest} has the later servers'. */
class ProjectFixturesTest {
    private static final ServerInfo BASE = new ServerInfo("redis", "7.0.15", "7.0.15", "");

    @TestFactory
    Stream<DynamicNode> engineBehavesLikeRedis() {
        Set<String> forLaterServers = Suite.packed().files().stream()
                .flatMap(file -> file.chosen().stream()
                        .filter(each -> !Gate.anyAdmits(file.fixture().requires(), BASE)
                                || !Gate.anyAdmits(each.requires(), BASE))
                        .map(each -> file.name() + ": " + each.name()))
                .collect(Collectors.toSet());
        return FixtureTests.packed()
                .reference("bundled")
                .against("engine")
                .map(file -> DynamicContainer.dynamicContainer(
                        file.getDisplayName(),
                        ((DynamicContainer) file)
                                .getChildren()
                                .filter(test -> !forLaterServers.contains(test.getDisplayName()))));
    }
}
