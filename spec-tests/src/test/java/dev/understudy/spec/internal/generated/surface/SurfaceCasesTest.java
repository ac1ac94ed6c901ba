package dev.understudy.spec.internal.generated.surface;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.FaultyServer.Fault;
import dev.understudy.spec.internal.check.Failure;
import dev.understudy.spec.internal.generated.Trials;
import dev.understudy.spec.internal.generated.combinations.Combinations;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SurfaceCasesTest {
    @Test
    void findsACommandThatFailsOnlyInATransaction() throws IOException {
        Fault fault = changing("exec", reply -> Reply.array(new Reply.Err("ERR not here"), Reply.bulk("next")));

        assertThat(failures("surface/script", "SCRIPT LOAD and EXISTS in a transaction", fault))
                .first()
                .satisfies(failure -> assertThat(failure.step()).startsWith("SCRIPT LOAD"));
    }

    @Test
    void holdsAReplyThatVariesToItsType() throws IOException {
        assertThat(failures("surface/time", "TIME plainly and in lower case", changing("time", reply -> Reply.OK)))
                .isNotEmpty();
    }

    @Test
    void findsAPatternThatMissesLongNames() throws IOException {
        Fault fault = changing(
                "keys",
                reply -> new Reply.Array(Fields.elements(reply).stream()
                        .filter(name -> Fields.text(name).length() != 16)
                        .toList()));

        assertThat(failures("patterns/keys", "KEYS with names of many lengths", fault))
                .isNotEmpty();
    }

    @Test
    void findsACounterThatStandsStill() throws IOException {
        Fault fault = changing("info", reply -> replaced(reply, "keyspace_misses:\\d+", "keyspace_misses:0"));

        assertThat(failures("surface/info", "INFO counts hits and misses", fault))
                .isNotEmpty()
                .allSatisfy(failure -> assertThat(failure.detail()).contains("keyspace_misses"));
    }

    @Test
    void excusesACounterThatAnotherClientMovesOnce() throws IOException {
        AtomicBoolean moved = new AtomicBoolean();
        Fault fault = (command, redis) -> {
            if (Arguments.is(command, 0, "mget") && !moved.getAndSet(true)) {
                redis.call("GET", "s");
            }
            return redis.call(command);
        };

        assertThat(failures("surface/info", "INFO counts hits and misses", fault))
                .isEmpty();
        assertThat(moved).isTrue();
    }

    @Test
    void findsAKeyThatGetkeysLeavesOut() throws IOException {
        Fault fault = (command, redis) -> Arguments.is(command, 1, "getkeys") && Arguments.is(command, 2, "smove")
                ? Reply.array(new Reply.Bulk(command[3]))
                : redis.call(command);

        assertThat(failures("surface/command", "COMMAND GETKEYS finds the keys of each set command", fault))
                .isNotEmpty()
                .allSatisfy(failure -> assertThat(failure.step()).containsIgnoringCase("smove"));
    }

    private static List<Failure> failures(String subject, String name, Fault fault) throws IOException {
        var cases = Stream.concat(SurfaceCases.all().stream(), Combinations.familyCases().stream());
        return Trials.run(cases.toList(), subject, name, fault).failures();
    }

    private static Fault changing(String name, UnaryOperator<Reply> change) {
        return (command, redis) ->
                Arguments.is(command, 0, name) ? change.apply(redis.call(command)) : redis.call(command);
    }

    private static Reply replaced(Reply reply, String regex, String replacement) {
        return new Reply.Bulk(Ascii.bytes(Fields.text(reply).replaceAll(regex, replacement)));
    }
}
