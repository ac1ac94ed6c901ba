package sample;

import dev.understudy.engine.Engine;
import dev.understudy.spec.FixtureTests;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;

class PackedSuiteTest {
    /** Of the suite, one fixture and the cases that go through Jedis. */
    @TestFactory
    Stream<DynamicNode> theEngineBehavesLikeRedis() {
        Engine engine = Engine.start();
        return FixtureTests.packed()
                .reference("bundled")
                .against(engine.uri().toString())
                .filter(file -> file.getDisplayName().matches(".*(/bitcount\\.yaml|generated/client.*)"))
                .onClose(engine::close);
    }
}
