package dev.understudy.spec.internal.prompt;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.FixtureReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jline.terminal.impl.DumbTerminal;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordSessionTest {
    private static final Target REFERENCE = BundledRedis.start();
    private static final Target TWIN = BundledRedis.start();

    @TempDir
    Path folder;

    private final StringWriter output = new StringWriter();
    private final PrintWriter out = new PrintWriter(output);

    @AfterAll
    static void stop() {
        REFERENCE.close();
        TWIN.close();
    }

    @Test
    void undoTakesBackTheEffectAndEachCaseStartsEmpty() {
        assertThat(pipe(TWIN, "incr n\nINCRBY n 10\n:undo\nINCR\u00a0n # again\r\n:case fresh\nGET n".getBytes(UTF_16)))
                .isTrue();
        assertThat(file()).hasContent("""
                cases:
                  - name: INCR
                    steps:
                      - run: incr n
                        reply: 1
                      - run: INCR n
                        reply: 2

                  - name: fresh
                    steps:
                      - run: GET n
                        reply: null
                """);
        assertThat(output.toString())
                .containsSubsequence("took back INCRBY n 10", "reference  (integer) 2", "target     (integer) 2");
        assertThat(List.of(REFERENCE, TWIN)).allMatch(Safeguards::holdsNothing);
    }

    @Test
    void appendsAfterWhatIsThereAndRunsItsSetup() throws IOException {
        String before = "# mine\nsetup: [SET k v]\ncases:\n- name: GET\n  steps: [{run: GET k, reply: v}] # too\n";
        Files.writeString(file(), before);
        pipe("GET k");
        assertThat(file()).content().startsWith(before).containsSubsequence("name: GET (2)", "reply: v");
        assertThat(output.toString()).contains("reference  \"v\"");
    }

    @Test
    void keepsTheClientsAndDatabasesOfMonitorOutputApart() {
        pipe("""
                OK
                1700000000.000001 [0 127.0.0.1:5001] "multi"
                1700000000.000002 [2 127.0.0.1:5002] "set" "k" "\\xff b"
                1700000000.000003 [0 127.0.0.1:5001] "exists" "k"
                1700000000.000004 [0 127.0.0.1:5001] "exec"
                1700000000.000005 [0 lua] "del" "k"
                """);
        assertThat(file())
                .content()
                .containsSubsequence(
                        "run: SELECT 2",
                        "client: client2",
                        "run: set k \"\\xff b\"",
                        "status: OK",
                        "run: exec",
                        "reply: [0]")
                .doesNotContain("del");
    }

    @Test
    void saysWhichLinesItDoesNotRecord() {
        pipe("SHUTDOWN\nBLPOP q 0\nGET \"x\n:nope\nPING");
        assertThat(output.toString())
                .contains(
                        "line 1: SHUTDOWN administers",
                        "line 2: BLPOP would block for ever",
                        "line 3: a \" quote",
                        "line 4: :nope");
        assertThat(FixtureReader.read(file()).cases().get(0).steps()).hasSize(1);
    }

    @Test
    void recordsTheReferenceWhereTheTargetDiffers() throws IOException {
        try (FaultyServer faulty = new FaultyServer(
                TWIN,
                (command, redis) -> Arguments.is(command, 0, "strlen") ? Reply.integer(9) : redis.call(command))) {
            assertThat(pipe(faulty, "STRLEN k".getBytes(UTF_8))).isFalse();
        }
        assertThat(file()).content().contains("reply: 0");
        assertThat(output.toString()).contains("target     (integer) 9", "target differs");
    }

    @Test
    void takesTheCommandsOfAPastedSessionAndNotItsReplies() {
        pipe("""
                127.0.0.1:6379[2]> SADD s ping
                (integer) 1
                127.0.0.1:6379[2]> TYPE s
                set
                step 3> SRANDMEMBER s
                "ping"
                $ redis-cli EXISTS s
                $ redis-cli -n 3 RPUSH l a > /dev/null
                DEL s
                :case typed
                GET /a>b
                """);
        assertThat(FixtureReader.read(file()).cases().stream().flatMap(each -> each.steps().stream()))
                .map(step -> ((Action.Run) step.action()).line())
                .containsExactly(
                        "SELECT 2", "SADD s ping", "TYPE s", "SRANDMEMBER s", "SELECT 0", "EXISTS s", "GET /a>b");
        assertThat(output.toString().lines().filter(line -> line.startsWith("skipped")))
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("skipped line 8: it is for a shell"),
                        line -> assertThat(line).startsWith("skipped line 9: it has no prompt"));
    }

    @Test
    void chanceIsNoDifference() {
        assertThat(pipe("SADD s a b c d e f\nSPOP s 3\nSMEMBERS s\nXADD x * a 1"))
                .isTrue();
    }

    @Test
    void anIdThatWasShownMeansTheSameEntryOnBothServersAndAfterUndo() {
        try (RecordSession session = new RecordSession(TWIN, REFERENCE, new FixtureFile(file()), out)) {
            session.accept("XADD s * a 1");
            String id = output.toString().replaceFirst("(?s).*reference +\"([\\d-]+)\".*", "$1");
            List.of("DEL s", ":undo", "XDEL s " + id).forEach(session::accept);
            assertThat(session.finish()).isTrue();
        }
        assertThat(output.toString()).doesNotContain("(integer) 0");
        assertThat(file()).content().containsSubsequence("save: id1", "XDEL s $id1", "reply: 1");
    }

    @Test
    void leavesAloneAFileThatIsNoFixture() throws IOException {
        Files.writeString(file(), "services: {}\n");
        assertThatThrownBy(() -> pipe("PING")).hasMessageContaining("f.yml:1");
        assertThat(file()).hasContent("services: {}\n");
        assertThatThrownBy(() -> new FixtureFile(folder.resolve("notes.txt"))).hasMessageContaining("not a fixture");
    }

    @Test
    void givesTheCommandsBackIfTheFileBrokeMeanwhile() throws IOException {
        try (RecordSession session = new RecordSession(TWIN, REFERENCE, new FixtureFile(file()), out)) {
            session.accept("ECHO precious");
            Files.writeString(file(), "cases: [");
            assertThatThrownBy(session::finish).hasMessageContaining("not saved:\nECHO precious");
        }
        assertThat(file()).hasContent("cases: [");
    }

    @Test
    void writesNothingForInputWithoutCommands() {
        assertThatThrownBy(() -> pipe("# nothing\n")).hasMessageContaining("no command");
        assertThat(file()).doesNotExist();
    }

    @Test
    void theConsoleCompletesNamesKeysAndOptions() throws IOException {
        ByteArrayInputStream keys = new ByteArrayInputStream(
                "SET greeting hi!\nstrl\tgre\t\nset k v keep\t\nclient list ty\tpubsub\n:quit\n".getBytes(UTF_8));
        try (RecordSession session = new RecordSession(TWIN, REFERENCE, new FixtureFile(file()), out);
                Console console =
                        new Console(new DumbTerminal("test", "xterm", keys, OutputStream.nullOutputStream(), UTF_8))) {
            console.feed(session, out);
            session.finish();
        }
        assertThat(file())
                .content()
                .containsSubsequence("run: STRLEN greeting", "reply: 3", "set k v KEEPTTL", "list TYPE pubsub");
    }

    private Path file() {
        return folder.resolve("f.yml");
    }

    private boolean pipe(String input) {
        return pipe(TWIN, input.getBytes(UTF_8));
    }

    private boolean pipe(Target target, byte[] input) {
        try (RecordSession session = new RecordSession(target, REFERENCE, new FixtureFile(file()), out)) {
            new PipedInput(new ByteArrayInputStream(input)).feed(session, out);
            return session.finish();
        }
    }
}
