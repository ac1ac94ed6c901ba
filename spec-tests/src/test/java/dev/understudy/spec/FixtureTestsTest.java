package dev.understudy.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.AssertionFailedError;
import org.opentest4j.TestAbortedException;

class FixtureTestsTest {
    @Test
    void eachCaseIsATestThatPassesFailsOrIsAborted(@TempDir Path folder) throws Throwable {
        Files.writeString(folder.resolve("f.yaml"), """
                cases:
                  - {name: right, steps: [{run: PING, status: PONG}]}
                  - {name: wrong, steps: [{run: PING, status: PANG}]}
                  - {name: known, steps: [{run: PING, status: PANG}]}
                """);
        Path known = Files.writeString(folder.resolve("known.txt"), "f.yaml: known\n");

        try (Stream<DynamicNode> files = FixtureTests.in(folder.toString())
                .reference("none")
                .knownFailures(known.toString())
                .against("engine")) {
            List<DynamicTest> tests = files.flatMap(file -> ((DynamicContainer) file).getChildren())
                    .map(DynamicTest.class::cast)
                    .toList();

            assertThat(tests.get(0).getDisplayName()).endsWith("f.yaml: right");
            tests.get(0).getExecutable().execute();
            assertThatThrownBy(tests.get(1).getExecutable()::execute)
                    .isInstanceOf(AssertionFailedError.class)
                    .hasMessageContaining("f.yaml:3: PING");
            assertThatThrownBy(tests.get(2).getExecutable()::execute).isInstanceOf(TestAbortedException.class);
        }
    }
}
