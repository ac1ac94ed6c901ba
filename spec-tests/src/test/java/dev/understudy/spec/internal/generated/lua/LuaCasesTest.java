package dev.understudy.spec.internal.generated.lua;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.generated.Trials;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class LuaCasesTest {
    @Test
    void aWholeNumberInExponentFormFails() throws IOException {
        List<Failure> failures = Trials.run(
                        LuaCases.all(),
                        "lua/arguments",
                        "whole numbers are passed to commands as digits",
                        rewriting("3000*100000", "'3e+8'"))
                .failures();

        assertThat(failures).extracting(each -> each.sides().target()).anyMatch(actual -> actual.contains("3e+8"));
    }

    @Test
    void aStatusThatBecomesAStringFails() throws IOException {
        Fault flattening = rewriting("return show(reply)", "return show(type(reply) == 'table' and reply.ok or reply)");

        assertThat(Trials.run(LuaCases.all(), "lua/replies", "replies of RESP2 become Lua values", flattening)
                        .failures())
                .extracting(each -> each.sides().target())
                .anyMatch(actual -> actual.contains("string:OK"));
    }

    @Test
    void aBooleanThatIsWrongOnlyInResp3Fails() throws IOException {
        Fault integers = (command, redis) -> {
            Reply reply = redis.call(command);
            return reply.equals(Reply.array(new Reply.Bool(true))) ? Reply.array(Reply.integer(1)) : reply;
        };

        assertThat(Trials.run(LuaCases.all(), "lua/returned", "booleans and nil become replies", integers)
                        .failures())
                .extracting(Failure::protocols)
                .containsExactly(List.of(Protocol.RESP3));
    }

    /** A script with a slip in it would fail alike on both servers, and so pass without testing its library. */
    @Test
    void everyScriptForALibraryRunsToItsEnd() throws IOException {
        List<Reply> replies = new CopyOnWriteArrayList<>();
        Fault watching = (command, redis) -> {
            Reply reply = redis.call(command);
            if (Arguments.is(command, 0, "eval")) {
                replies.add(reply);
            }
            return reply;
        };
        GeneratedCase every = GeneratedCase.once("lua/all", "all", Set.of("eval"), trial -> {
            for (GeneratedCase each : LuaLibraryCases.all()) {
                each.body().run(trial);
            }
        });

        assertThat(Trials.run(every, watching).failures()).isEmpty();
        assertThat(replies).hasSizeGreaterThan(100).hasOnlyElementsOfType(Reply.Bulk.class);
    }

    private static Fault rewriting(String text, String replacement) {
        return (command, redis) -> {
            if (Arguments.is(command, 0, "eval")) {
                command[1] = Ascii.bytes(Ascii.text(command[1]).replace(text, replacement));
            }
            return redis.call(command);
        };
    }
}
