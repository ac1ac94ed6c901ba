package dev.understudy.spec.internal.fuzz.generate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.FuzzedServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SequenceGeneratorTest {
    private static final BundledRedis REDIS = BundledRedis.start();

    @AfterAll
    static void stop() {
        REDIS.close();
    }

    @Test
    void aSeedAlwaysGivesTheSameCommandsAndAnotherSeedOthers() throws IOException {
        assertThat(lines(7)).isEqualTo(lines(7)).isNotEqualTo(lines(8));
    }

    @Test
    void everyCommandOfTheGrammarBothSucceedsAndIsRefusedAndNoneIsAHazard() throws IOException {
        Set<String> succeeded = new HashSet<>();
        Set<String> refused = new HashSet<>();
        try (FuzzedServer redis = new FuzzedServer(REDIS, Duration.ofSeconds(30))) {
            CommandCatalog catalog = CommandCatalog.read(redis.connection(Protocol.RESP2));
            List<CommandSyntax> all =
                    Grammar.read(redis.connection(Protocol.RESP2), catalog).select(List.of(), List.of());
            SequenceGenerator generator = new SequenceGenerator(
                    1, all, Set.of(), catalog, command -> true, Payloads.read(redis.connection(Protocol.RESP2)));
            for (int i = 0; i < 500; i++) {
                Sequence sequence = generator.next(Protocol.RESP2);
                assertThat(sequence.commands()).allMatch(command -> catalog.hazard(command) == null);
                List<Reply> replies = new ArrayList<>();
                redis.empty(Protocol.RESP2);
                RespConnection connection = redis.connection(Protocol.RESP2);
                List<byte[][]> commands = sequence.commands();
                commands.forEach(connection::send);
                for (int step = 0; step < commands.size(); step++) {
                    replies.add(connection.read());
                    if (!Fields.text(replies.get(step)).equals("QUEUED")) {
                        (replies.get(step) instanceof Reply.Err ? refused : succeeded)
                                .add(CommandSyntax.nameOf(commands.get(step), catalog));
                    }
                }
                connection.call(Commands.DISCARD);
                connection.call("FUNCTION", "FLUSH");
            }

            List<String> names = all.stream().map(CommandSyntax::name).toList();
            assertThat(names).hasSizeGreaterThan(200).isSubsetOf(succeeded);
            assertThat(refused).hasSizeGreaterThan(names.size() - 10);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SETRANGE k 536870911 x",
                "SETBIT k 4294967295 1",
                "BITFIELD k GET u8 0 SET u8 #1000000 1",
                "SRANDMEMBER k -2147483648",
                "XAUTOCLAIM k g c 0 0 COUNT 4294967296",
                "BLPOP k 0",
                "BLPOP k 5",
                "XREAD BLOCK 0 STREAMS k $",
                "SCRIPT DEBUG SYNC",
                "EVAL \"return redis.call(unpack(ARGV))\" 1 k SETBIT k 4294967295 1"
            })
    void whatWouldExhaustOrStallAServerIsOutOfBounds(String line) {
        assertThat(Limits.isHarmless(CliQuoting.split(line))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PEXPIRE k 1",
                "SET k v PX 5",
                "XCLAIM k g c 1 1-1",
                "ZRANGE zset1 - + BYLEX",
                "SORT k BY w* ALPHA STORE d",
                "ZUNION 3 a b c"
            })
    void whatDependsOnTheClockOrOnChanceIsOutOfBounds(String line) {
        assertThat(Limits.isRepeatable(CliQuoting.split(line))).isFalse();
    }

    private static List<String> lines(long seed) throws IOException {
        try (FuzzedServer redis = new FuzzedServer(REDIS, Duration.ofSeconds(30))) {
            CommandCatalog catalog = CommandCatalog.read(redis.connection(Protocol.RESP2));
            List<CommandSyntax> all =
                    Grammar.read(redis.connection(Protocol.RESP2), catalog).select(List.of(), List.of());
            SequenceGenerator generator = new SequenceGenerator(
                    seed,
                    all,
                    EnumSet.allOf(FuzzFeature.class),
                    catalog,
                    command -> true,
                    Payloads.read(redis.connection(Protocol.RESP2)));
            return Stream.generate(() -> generator.next(Protocol.RESP2))
                    .limit(20)
                    .flatMap(sequence -> sequence.commands().stream().map(CliQuoting::join))
                    .toList();
        }
    }
}
