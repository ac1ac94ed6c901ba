package dev.understudy.core.internal.compare;

import static dev.understudy.core.internal.compare.Notation.reply;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.resp.internal.CliQuoting;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Planted wrong replies are caught, as the right kind and at the right place. */
class NoMissedFaultTest {
    private static final Duration LAG = Duration.ofMillis(50);

    private final ReplyComparison rules = new ReplyComparison(CommandCatalog.EMPTY);

    @ParameterizedTest(name = "{0}: {2} for {1}")
    @CsvSource(delimiter = '|', textBlock = """
            INCR n                    | :2                | :3                  | VALUE            | []
            GET k                     | OK                | +OK                 | TYPE             | []
            GET k                     | v                 | nil                 | NULL_VS_VALUE    | []
            BLPOP k 1                 | *nil              | nil                 | TYPE             | []
            LPOP k 1                  | *nil              | []                  | NULL_VS_VALUE    | []
            LRANGE k 0 -1             | [a b]             | [b a]               | VALUE            | [0]
            LRANGE k 0 -1             | [a b c]           | [a b]               | LENGTH           | [2]
            LRANGE k 0 -1             | [a b c]           | [a c]               | LENGTH           | [1]
            XRANGE k - +              | [[1-1 [f v]]]     | [[1-1 [f w]]]       | VALUE            | [0, 1, 1]
            GET k                     | v                 | -ERR_no             | ERROR_VS_SUCCESS | []
            GET k                     | -WRONGTYPE_no     | v                   | ERROR_VS_SUCCESS | []
            GET k                     | -WRONGTYPE_no     | -ERR_no             | ERROR_CODE       | []
            GET k                     | -ERR_no           | -ERR_never          | ERROR_WORDING    | []
            LCS a b                   | v                 | -ERR_unknown_command | UNSUPPORTED     | []
            NOPE                      | -ERR_unknown_command_a | -ERR_unknown_command_b | ERROR_WORDING | []
            EVALSHA 0 0               | :1                | -ERR_unknown_command | UNSUPPORTED     | []
            EVAL "redis.call('get')" 0 | :1               | :2                  | VALUE            | []
            SMEMBERS s                | [a b c]           | [b a a]             | VALUE            | [2]
            SMEMBERS s                | [a b]             | [b a a]             | LENGTH           | [2]
            SMEMBERS s                | ~[a b]            | ~[b]                | LENGTH           | [1]
            SMEMBERS s                | ~[a b]            | [a b]               | TYPE             | []
            SMEMBERS s                | [1 2]             | [2 :1]              | TYPE             | [1]
            HGETALL h                 | [a 1 b 2]         | [b 1 a 2]           | VALUE            | [1]
            HGETALL h                 | %[a 1 b 2]        | %[b 2 1 a]          | VALUE            | [2]
            HGETALL h                 | [a 1]             | [a 1 b]             | LENGTH           | [2]
            HGETALL h                 | []                | [a 1]               | LENGTH           | [0]
            TTL k                     | :100              | :98                 | VALUE            | []
            TTL k                     | :100              | :-1                 | VALUE            | []
            TTL k                     | :100              | :-2                 | VALUE            | []
            TTL k                     | :-1               | :-2                 | VALUE            | []
            TTL k                     | :0                | :-1                 | VALUE            | []
            TTL k                     | :100              | 100                 | TYPE             | []
            PTTL k                    | :100000           | :99900              | VALUE            | []
            EXPIRETIME k              | :4102444800       | :-2                 | VALUE            | []
            HTTL k FIELDS 2 a b       | [:100 :50]        | [:99 :40]           | VALUE            | [1]
            TIME                      | [1800000000 1]    | [1800000000 1000000] | VALUE           | [1]
            SRANDMEMBER s             | a                 | nil                 | NULL_VS_VALUE    | []
            SRANDMEMBER s 2           | [a b]             | [c]                 | LENGTH           | [1]
            SRANDMEMBER s 2           | [a b]             | [c c]               | VALUE            | [1]
            SRANDMEMBER s 5           | [a b]             | [b c]               | VALUE            | [1]
            SRANDMEMBER s -2          | [a a]             | [a nil]             | NULL_VS_VALUE    | [1]
            SPOP s 2                  | ~[a b]            | [a b]               | TYPE             | []
            HRANDFIELD h 2 WITHVALUES | [a 1 b 2]         | [c 3 a 2]           | VALUE            | [3]
            HRANDFIELD h 2 WITHVALUES | [[a 1] [b 2]]     | [[c 3] [a 2]]       | VALUE            | [1]
            HRANDFIELD h 1 WITHVALUES | [[a 1]]           | [a 1]               | LENGTH           | [0]
            SCAN 0                    | [0 [a b]]         | [0 [a]]             | LENGTH           | [1, 1]
            SCAN 0                    | [0 [a]]           | [:0 [a]]            | TYPE             | [0]
            SCAN 0                    | [0 [a b]]         | [7 [c]]             | VALUE            | [1, 0]
            SCAN 0                    | [7 [a]]           | [0 [b]]             | VALUE            | [1]
            SCAN 7 MATCH a*           | [3 [a1]]          | [9 [a2 b]]          | VALUE            | [1, 1]
            HSCAN h 7                 | [3 [a 1]]         | [9 [b 2 a 2]]       | VALUE            | [1, 3]
            HSCAN h 7                 | [3 [a 1]]         | [9 [b]]             | VALUE            | [1]
            SORT k BY nosort          | [a b]             | [a c]               | VALUE            | [1]
            SORT k BY nosort LIMIT 0 2 | [a b]            | [a]                 | LENGTH           | [1]
            SORT k BY w*              | [a b]             | [b a]               | VALUE            | [0]
            GEORADIUS k 0 0 1 m ASC   | [a b]             | [a c]               | VALUE            | [1]
            GEORADIUS k 0 0 1 m ASC WITHDIST | [[a 1] [b 2]] | [[b 2] [a 1]]    | VALUE            | [0, 1]
            GEORADIUS k 0 0 1 m COUNT 2 WITHDIST | [[a 1] [b 2]] | [[c 1] [b 2]] | VALUE           | [0]
            XADD k * f v              | 1700000000000-0   | 1700000001000-0     | VALUE            | []
            XADD k * f v              | 1700000000000-0   | 1700000000001       | VALUE            | []
            XADD k * f v              | 9000000000000-1   | 9000000000000-2     | VALUE            | []
            XADD k 5-* f *            | 5-0               | 5-1                 | VALUE            | []
            XPENDING k g - + 9        | [[1-1 c :10 :1]]  | [[1-1 c :20 :2]]    | VALUE            | [0, 3]
            XPENDING k g - + 9        | [[1-1 c :10 :1]]  | [[1-1 c :900 :1]]   | VALUE            | [0, 2]
            XPENDING k g IDLE 5 - + 9 | [[1-1 c :900 :1]] | []                  | LENGTH           | [0]
            XINFO CONSUMERS k g       | [[idle :1 pending :1]] | [[idle :9 pending :2]] | VALUE    | [0, 3]
            XPENDING k g IDLE 5 - + 9 | [[1-1 c :900 :1] [2-1 c :9 :1]] | []                  | LENGTH           | [0]
            XPENDING k g IDLE 5 - + 9 | [[1-1 c :900 :1] [2-1 c :9 :1]] | [[1-1 c :900 :2]]   | VALUE            | [0, 3]
            XCLAIM k g c 9 1-1 2-1    | [[1-1 [f v]] [2-1 [f v]]] | [[2-1 [f w]]]       | VALUE            | [0, 1, 1]
            XAUTOCLAIM k g c 9 0      | [0-0 [[1-1 [f v]]] []] | [0-0 [[1-1 [f w]]] []] | VALUE            | [1, 0, 1, 1]
            XAUTOCLAIM k g c 9 0      | [0-0 [] []]       | [0-0 []]            | LENGTH           | [2]
            EVAL x 0 | -ERR_Unknown_Redis_command_called_from_script | -ERR_Unknown_command_called_from_script | ERROR_WORDING | []
            XTRIM k MAXLEN = 5        | :100              | :0                  | VALUE            | []
            XTRIM k MAXLEN ~ 5        | :100              | -ERR_no             | ERROR_VS_SUCCESS | []
            SCAN 0                    | [0 []]            | -ERR_invalid_cursor | ERROR_VS_SUCCESS | []
            VRANDMEMBER v 2           | [a b]             | [c c]               | VALUE            | [1]
            VINFO v                   | [size :3 max-level :0] | [size :2 max-level :1] | VALUE            | [1]
            VLINKS v a                | [[b]]             | nil                 | NULL_VS_VALUE    | []
            VLINKS v a WITHSCORES     | [[b 0.9]]         | [[] [b 0.8]]        | VALUE            | []
            VSIM v ELE a              | [a b]             | []                  | LENGTH           | []
            VSIM v ELE a TRUTH        | [a b]             | [a]                 | LENGTH           | []
            VSIM v ELE a WITHSCORES   | [a 1 b 0.9]       | [a 1 b 0.899]       | VALUE            | []
            XCLAIM k g c 0 1-1 JUSTID | [1-1]             | []                  | LENGTH           | [0]
            FUNCTION LIST             | [[library_name a] [library_name b]] | [[library_name b] [library_name c]] | VALUE | [0, 1]
            HELLO 3                   | %[proto :3 id :1] | %[proto :2 id :9]   | VALUE            | [1]
            HELLO 3                   | %[proto :3 id :1] | %[proto :3]         | LENGTH           | [2]
            CONFIG GET port           | [port 1]          | []                  | LENGTH           | [0]
            CONFIG GET port           | [port 1]          | [port :1]           | TYPE             | [1]
            CLIENT GETNAME            | a                 | b                   | VALUE            | []
            CLIENT ID                 | :1                | 1                   | TYPE             | []
            DUMP k                    | payload           | nil                 | NULL_VS_VALUE    | []
            """)
    void isCaught(String command, String expected, String actual, Kind kind, String path) {
        assertThat(compare(command, expected, actual)).isInstanceOfSatisfying(Difference.class, difference -> {
            assertThat(difference.kind()).isEqualTo(kind);
            assertThat(difference.path()).hasToString(path);
        });
    }

    @ParameterizedTest(name = "{0}: {2} for {1}")
    @CsvSource(delimiter = '|', textBlock = """
            PTTL k                    | :20             | :-2                 | NEAR_EXPIRY
            PEXPIRETIME k             | :-2             | :1700000000000      | NEAR_EXPIRY
            SCAN 7                    | [0 []]          | -ERR_invalid_cursor | SCAN_CURSOR
            XCLAIM k g c 9 1-1 JUSTID | [1-1]           | []                  | NONDETERMINISTIC
            XPENDING k g IDLE 5 - + 9 | [[1-1 c :9 :1]] | []                  | NONDETERMINISTIC
            XTRIM k MAXLEN ~ 5        | :100            | :0                  | NONDETERMINISTIC
            GEORADIUS k 0 0 1 m ASC   | [a b]           | [b a]               | NONDETERMINISTIC
            GEORADIUS k 0 0 1 m COUNT 2 WITHDIST | [[a 1] [b 2]] | [[a 1] [c 2]] | NONDETERMINISTIC
            XPENDING k g IDLE 5 - + 1 | [[1-1 c :9 :1]] | [[2-1 c :900 :1]]   | NONDETERMINISTIC
            XAUTOCLAIM k g c 9 0      | [0-0 [[1-1 [f v]]] []] | [2-1 [] []]         | NONDETERMINISTIC
            VLINKS v a                | [[b c]]         | [[] [c d]]          | NONDETERMINISTIC
            VSIM v ELE a WITHSCORES   | [a 1 b 0.9]     | [a 0.99999 c 0.8]   | NONDETERMINISTIC
            VSIM v ELE a FILTER .x    | [a]             | []                  | NONDETERMINISTIC
            FCALL f 0                 | :1              | :2                  | NONDETERMINISTIC
            """)
    void whatCouldBeRightIsNeitherAMatchNorADifference(String command, String expected, String actual, Reason reason) {
        assertThat(compare(command, expected, actual)).isEqualTo(new NotComparable(reason));
    }

    @Test
    void theFirstDifferingByteIsGivenButNoDataIsQuoted() {
        assertThat(compare("MGET a b", "[x secret]", "[x secrut]"))
                .isEqualTo(new Difference(Kind.VALUE, List.of(1), 4, "another value"));
    }

    @Test
    void insideExecWordingAndRandomWritesHideNoFaultInAnotherKey() {
        CommandCatalog catalog = CommandCatalog.of(reply("[[spop :-2 [write] :1 :1 :1] [get :2 [readonly] :1 :1 :1]]"));
        List<byte[][]> queued =
                Stream.of("INCR t", "SPOP s", "GET k").map(CliQuoting::split).toList();

        assertThat(new ReplyComparison(catalog).compareExec(queued, reply("[-ERR_a x v]"), reply("[-ERR_b y w]"), LAG))
                .isEqualTo(new Difference(Kind.VALUE, List.of(2), 0, "another value"));
    }

    @Test
    void anUnknownCommandGoesByItsServersTips() {
        ReplyComparison withModule = new ReplyComparison(CommandCatalog.of(reply("""
                [[m.any :1 [] :0 :0 :0 [] [nondeterministic_output]] [m.all :1 [] :0 :0 :0 [] [nondeterministic_output_order]] \
                [m.old :1 [random] :0 :0 :0] [m.get :1 [] :0 :0 :0]]""")));

        assertThat(Stream.of("M.ANY", "m.all", "m.old", "m.get", "m.none")
                        .map(name -> withModule.ruleFor(CliQuoting.split(name))))
                .containsExactly(Rule.NONDETERMINISTIC, Rule.UNORDERED, Rule.NONDETERMINISTIC, Rule.EXACT, Rule.EXACT);
        assertThat(withModule.compare(CliQuoting.split("M.ANY"), reply("a"), reply("nil"), LAG))
                .isInstanceOf(NotComparable.class);
        assertThat(withModule.compare(CliQuoting.split("M.ANY"), reply("a"), reply("-ERR_no"), LAG))
                .isInstanceOf(Difference.class);
    }

    private Outcome compare(String command, String expected, String actual) {
        return rules.compare(CliQuoting.split(command), reply(expected), reply(actual), LAG);
    }
}
