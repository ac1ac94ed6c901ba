package dev.understudy.core.internal.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Notation;
import dev.understudy.core.internal.compare.TwoServers;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CommandCatalogTest {
    @RegisterExtension
    static final TwoServers SERVERS = new TwoServers();

    private static final List<String> WITH_KEYS = List.of(
            "gEt a",
            "MSET a 1 b 2",
            "DEL a b c",
            "BLPOP a b 0",
            "BITOP AND a b c",
            "RENAME a b",
            "EVAL s 2 a b c",
            "ZUNIONSTORE a 2 b c WEIGHTS 1 2",
            "ZINTER 2 a b",
            "LMPOP 2 a b LEFT",
            "BZMPOP 0 1 a MIN",
            "OBJECT encoding a",
            "XREAD COUNT 1 STREAMS a b 0 0",
            "XREADGROUP GROUP streams c STREAMS a >",
            "XGROUP CREATE a g $",
            "SORT a BY store GET store STORE b",
            "SORT a",
            "GEORADIUS a 0 0 1 m STORE b",
            "GEORADIUSBYMEMBER a m 1 m STOREDIST b");

    @ParameterizedTest
    @EnumSource
    void findsTheKeysThatRedisFinds(Protocol protocol) throws IOException {
        SERVERS.restart(protocol);
        assertFindsKeys(CommandCatalog.read(SERVERS.first()), WITH_KEYS);
    }

    @Test
    void findsThemWithoutKeySpecificationsAsRedis6HasNone() throws IOException {
        List<Reply> rows = Fields.elements(SERVERS.first().call("COMMAND")).stream()
                .<Reply>map(row -> new Reply.Array(Fields.elements(row).subList(0, 7)))
                .toList();

        // Those rows have lost their subcommands, for whose keys Redis 6 gives a position in the command's own row.
        assertFindsKeys(
                CommandCatalog.of(new Reply.Array(rows)),
                WITH_KEYS.stream()
                        .filter(line -> !line.matches("(OBJECT|XGROUP) .*"))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({
        "GET, ''",
        "PING a, ''",
        "NOPE a, ''",
        "SPUBLISH a m, ''",
        "EVAL s 0 a, ''",
        "EVAL s x a, ''",
        "EVAL s -1 a, ''",
        "EVAL s 9223372036854775807 a, a",
        "XREAD STREAMS, ''",
        "SORT a STORE, a",
        "OBJECT, ''"
    })
    void aMalformedOrKeylessCommandGivesTheKeysThatAreThere(String line, String keys) throws IOException {
        assertThat(names(CommandCatalog.read(SERVERS.first()).keys(CliQuoting.split(line))))
                .isEqualTo(keys);
    }

    @Test
    void saysWhatToAllowWhereCommandIsRefused() throws IOException {
        TwoServers.run(SERVERS.first(), "ACL SETUSER narrow on nopass +@all -command; AUTH narrow any");

        assertThatThrownBy(() -> CommandCatalog.read(SERVERS.first()))
                .isInstanceOf(CannotRunException.class)
                .hasMessageContainingAll("+command", "NOPERM");
    }

    @ParameterizedTest
    @CsvSource(quoteCharacter = '`', textBlock = """
            shutdown, ADMINISTERS
            CONFIG SET dir x, ADMINISTERS
            CONFIG GET dir,
            ACL LOG,
            ACL LOG RESET, ADMINISTERS
            CLIENT KILL ID 1, ADMINISTERS
            CLIENT SETNAME kill,
            CLIENT LIST,
            SCRIPT DEBUG YES, ADMINISTERS
            FLUSHALL,
            REPLICAOF NO ONE, CONNECTS_ELSEWHERE
            CLUSTER MEET h 1, CONNECTS_ELSEWHERE
            EVAL "redis.pcall( 'Migrate' )" 0, CONNECTS_ELSEWHERE
            MONITOR, NEVER_ENDS
            BLPOP a 0, MAY_BLOCK_FOR_EVER
            BLPOP a 0.0001, MAY_BLOCK_FOR_EVER
            BLPOP a 0x0, MAY_BLOCK_FOR_EVER
            BLPOP 0 1,
            BLPOP a -1,
            BLMPOP 0 1 a LEFT, MAY_BLOCK_FOR_EVER
            XREAD BLOCK 5 BLOCK 0 STREAMS a $, MAY_BLOCK_FOR_EVER
            XREAD STREAMS block 0,
            WAIT 1 0, MAY_BLOCK_FOR_EVER
            WAIT 0 0,
            """)
    void knowsTheHazards(String line, @Nullable Hazard hazard) {
        assertThat(Hazard.of(CliQuoting.split(line))).isEqualTo(hazard);
    }

    @Test
    void theListOfHazardsLacksNoCommandThatRedisCallsAdministrative() throws IOException {
        List<byte[][]> administrative = CommandCatalog.read(SERVERS.first()).all().stream()
                .filter(spec -> spec.flags().contains("admin"))
                .map(spec -> RespConnection.command(spec.name().split("\\|", -1)))
                .toList();

        assertThat(administrative)
                .hasSizeGreaterThan(50)
                .allMatch(command -> Hazard.of(command) != null || Hazard.onlyReports(command));
    }

    @Test
    void aModulesAdministrativeCommandIsAHazard() {
        CommandCatalog catalog = CommandCatalog.of(Notation.reply("[[m.wipe :1 [admin] :0 :0 :0]]"));

        assertThat(catalog.hazard(CliQuoting.split("M.WIPE"))).isEqualTo(Hazard.ADMINISTERS);
    }

    @Test
    void namingAClientIsNoHazardThoughRedis6FlagsAllOfClient() {
        CommandCatalog catalog = CommandCatalog.of(Notation.reply("[[client :-2 [admin] :0 :0 :0]]"));

        assertThat(catalog.hazard(CliQuoting.split("CLIENT SETNAME a"))).isNull();
        assertThat(catalog.hazard(CliQuoting.split("CLIENT KILL ID 1"))).isEqualTo(Hazard.ADMINISTERS);
    }

    private static void assertFindsKeys(CommandCatalog catalog, List<String> lines) throws IOException {
        for (String line : lines) {
            Reply keys = SERVERS.first().call(CliQuoting.split("COMMAND GETKEYS " + line));

            assertThat(Reply.bulks(catalog.keys(CliQuoting.split(line))))
                    .as(line)
                    .isEqualTo(keys);
        }
    }

    private static String names(List<byte[]> keys) {
        return keys.stream().map(Ascii::text).collect(Collectors.joining(" "));
    }
}
