package dev.understudy.proxy.internal.findings;

import static dev.understudy.proxy.internal.findings.Mismatches.commands;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedactionTest {
    private static final Reply ECHO = new Reply.Err("ERR syntax error near 'hunter2'");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "AUTH hunter2",
                "auth app hunter2",
                "HELLO 3 AUTH app hunter2 SETNAME web",
                "HELLO hunter2",
                "HELLO 3 app hunter2",
                "MIGRATE host 1 k 0 1000 AUTH hunter2",
                "MIGRATE host 1 '' 0 1000 AUTH2 app hunter2 KEYS a b",
                "ACL SETUSER app on >hunter2",
                "ACL DRYRUN app AUTH hunter2",
                "ACL GETUSER app",
                "ACL LIST",
                "ACL GENPASS",
                "CONFIG SET requirepass hunter2",
                "CONFIG SET maxmemory 1 MasterAuth hunter2",
                "CONFIG SET 'requirepass hunter2'",
                "CONFIG GET requirepass",
                "CONFIG GET *",
                "CONFIG GET req?irep[a]ss",
                "SENTINEL SET main auth-pass hunter2",
                "COMMAND GETKEYS MIGRATE host 1 k 0 1000 AUTH hunter2",
                "SLOWLOG GET",
            })
    void passwordsAreHiddenWhereverTheCommandAppears(String line) {
        Reply listing = Reply.array(Reply.bulk("requirepass"), Reply.bulk("hunter2"), new Reply.Status("hunter2"));
        Mismatch exec = new Mismatch(
                "EXEC",
                CliQuoting.split("EXEC"),
                commands(line),
                0,
                Protocol.RESP2,
                List.of(),
                "value",
                "",
                Reply.array(listing),
                Reply.array(ECHO),
                List.of(),
                commands(line));

        assertThat(logged(Mismatches.of(line, listing, ECHO), false))
                .doesNotContainIgnoringCase("hunter2")
                .contains("ERR <hidden>");
        assertThat(logged(exec, false)).doesNotContain("hunter2");
        assertThat(logged(Mismatches.of("GET k", Reply.OK, Reply.Nil.BULK, line), false))
                .doesNotContain("hunter2");
    }

    @Test
    void aLineSentAsOneWordIsHidden() {
        assertThat(logged(Mismatches.of("GET k", Reply.OK, Reply.OK, "'AUTH hunter2'"), false))
                .doesNotContain("hunter2");
    }

    @Test
    void theReplyToACommandCutFromItsTransactionIsHidden() {
        List<byte[][]> queued =
                new ArrayList<>(Collections.nCopies(200, CliQuoting.split("SET k " + "v".repeat(1000))));
        queued.add(CliQuoting.split("CONFIG GET requirepass"));
        List<Reply> replies = new ArrayList<>(Collections.nCopies(200, Reply.OK));
        replies.add(Reply.bulk("hunter2"));
        Mismatch exec = new Mismatch(
                "EXEC",
                CliQuoting.split("EXEC"),
                queued,
                0,
                Protocol.RESP2,
                List.of(),
                "value",
                "",
                new Reply.Array(replies),
                Reply.OK,
                List.of(),
                List.of());

        assertThat(logged(exec, false)).doesNotContain("hunter2");
    }

    @Test
    void aPasswordEchoedOutOfTurnIsHidden() {
        Reply echo = new Reply.Err("ERR unknown command 'AUTH', with args beginning with: 'hunter2'");

        assertThat(logged(Mismatches.of("GET k", Reply.OK, echo), false)).doesNotContain("hunter2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"SET auth hunter2", "CONFIG GET maxmemory", "HELLO 3", "HSET user password hunter2"})
    void otherCommandsAreLeftWhole(String line) {
        assertThat(logged(Mismatches.of(line, Reply.OK, ECHO), false))
                .contains(line, "near 'hunter2'", "\"redacted\":false");
    }

    @Test
    void redactionLeavesKeysAndOptionsButNoValue() {
        Reply primary = Reply.array(
                Reply.bulk("alice"),
                Reply.integer(4111111111L),
                new Reply.Real("98765.5"),
                new Reply.Status("alice"),
                new Reply.Verbatim("txt", "alice"),
                new Reply.BigInt("4111111111"),
                new Reply.Err("ALICE is no number"));
        String line =
                logged(Mismatches.of("SET card alice EX 4111111111", primary, Reply.OK, "APPEND card alice"), true);

        assertThat(line).doesNotContainIgnoringCase("alice").doesNotContain("4111111111", "98765.5");
        assertThat(line).containsPattern("SET card <5B#\\w{8}> EX <10B#\\w{8}>").contains("APPEND card <5B#");
    }

    @Test
    void redactedValuesStillShowWhichAreEqual() {
        Mismatch kept = redacted(Mismatches.of("GETSET k abc", Reply.bulk("abc"), Reply.bulk("abd")), true)
                .mismatch();

        assertThat(kept.primary()).isEqualTo(Reply.bulk(kept.command()[2])).isNotEqualTo(kept.shadow());
    }

    private static Finding redacted(Mismatch mismatch, boolean values) {
        return new Redaction(values).apply(Truncation.fit(1, Instant.EPOCH, mismatch));
    }

    private static String logged(Mismatch mismatch, boolean values) {
        return FindingJson.write(redacted(mismatch, values)).toString();
    }
}
