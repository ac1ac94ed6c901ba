package dev.understudy.spec;

import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

/** Every fixture of the project, on the engine and on real Redis. */
class ProjectFixturesTest {
    @TestFactory
    Stream<DynamicNode> engineBehavesLikeRedis() {
        return FixtureTests.packed().reference("bundled").against("engine");
    }
}
