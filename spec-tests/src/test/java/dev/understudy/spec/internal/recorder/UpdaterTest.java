package dev.understudy.spec.internal.recorder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UpdaterTest {
    private static final Target REFERENCE = BundledRedis.start();

    @TempDir
    Path folder;

    private final List<String> log = new ArrayList<>();

    @AfterAll
    static void stop() {
        REFERENCE.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            run: BITFIELD k SET u8 #1 200 | f.yaml:4: not recorded: YAML takes '#1 200' for a comment
            run: GETT l                   | f.yaml:4: cannot record GETT l: the reference knows no such command; did you mean GET?
            {run: GETT l, reply: 1}       | did you mean GET?
            run: OBJECT ENCODNIG k        | did you mean OBJECT ENCODING?
            run: redis-cli GET k          | knows no such command. To record the error on purpose
            """)
    void leavesADoubtfulCaseAloneAndRecordsTheOthers(String step, String cause) {
        String yaml = "cases:\n- name: doubtful\n  steps:\n  - " + step + "\n- name: fine\n  steps:\n  - run: INCR n\n";

        assertThatThrownBy(() -> update(yaml)).hasMessageContaining(cause);
        assertThat(file()).hasContent(yaml + "    reply: 1\n");
    }

    @Test
    void aDoubtAboutTheSetUpHoldsBackEveryCase() {
        String yaml = "setup:\n- RPUSH l a #b\ncases: [{name: a, steps: [{run: LLEN l}]}]\n";

        assertThatThrownBy(() -> update(yaml)).hasMessageContaining("f.yaml:2: not recorded");
        assertThat(file()).hasContent(yaml);
    }

    @Test
    void aDoubtIsNoObstacleWhereNothingIsToBeRecorded() throws IOException {
        update("cases:\n- name: a\n  steps:\n  - run: INCR n #once\n    reply: 1\n");

        assertThat(log).isEmpty();
    }

    @Test
    void aPlaceholderRecordsAnUnknownCommandOnPurpose() throws IOException {
        update("cases: [{name: a, steps: [{run: NOSUCH, error: x}]}]");

        assertThat(file()).content().contains("ERR unknown command ''NOSUCH''");
    }

    @Test
    void listsEachErrorThatItFillsIn() throws IOException {
        update("cases: [{name: a, steps: [{run: GET}, {run: MULTI}, {run: SET k v}, {run: LLEN k}, {run: EXEC}]}]");

        assertThat(log)
                .satisfiesExactly(
                        line -> assertThat(line).endsWith("5 filled in, 0 corrected"),
                        line -> assertThat(line).contains("GET  now expects an error", "wrong number of arguments"),
                        line -> assertThat(line).contains("EXEC  now expects an error", "WRONGTYPE"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "  - run: GET k\n"})
    void namesTheStepAtWhichTheReferenceWentAway(String laterSteps) throws IOException {
        String yaml = "cases:\n- name: a\n  steps:\n  - run: SET k v\n  - run: SHUTDOWN NOSAVE\n" + laterSteps;
        Suite suite = Suite.read(List.of(Files.writeString(file(), yaml)));

        try (Target mortal = BundledRedis.start()) {
            assertThatThrownBy(() -> Updater.update(suite, mortal, Player.DEFAULT_TIMEOUT, log::add))
                    .hasMessageContaining(
                            "f.yaml:5: cannot record SHUTDOWN NOSAVE: the reference went away at this step");
        }
        assertThat(file()).hasContent(yaml);
    }

    @Test
    void saysThatAnUnfilledCaseRequiresAnotherReference() {
        assertThatThrownBy(() -> update("cases: [{name: a, requires: valkey, steps: [{run: GET k}]}]"))
                .hasMessageContaining(
                        "cannot record GET k: the case requires valkey, and the reference is Redis 7.0.15");
    }

    private void update(String yaml) throws IOException {
        Updater.update(
                Suite.read(List.of(Files.writeString(file(), yaml))), REFERENCE, Player.DEFAULT_TIMEOUT, log::add);
    }

    private Path file() {
        return folder.resolve("f.yaml");
    }
}
