package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Scenarios in which a plain command takes the place of the one that a case is about. What goes wrong in them too is a
 * fault of scripts or transactions as such, which their own cases report.
 */
final class Controls {
    private static final String FILL = "SET control a";
    private static final String WORKS = "STRLEN control";
    private static final String FAILS = "LLEN control";

    /** Its last reply is wrong if a transaction that did not run, or held an error, leaves something on its connection. */
    static final Scenario AFTER_ABORTS = Scenario.of(Stream.of(
                    List.of("WATCH control", FILL, "MULTI", WORKS, "EXEC"),
                    List.of("MULTI", WORKS, "DISCARD"),
                    List.of("MULTI", WORKS, FAILS, "EXEC"),
                    List.of("MULTI", WORKS, "EXEC"))
            .flatMap(List::stream)
            .toArray(String[]::new));

    /**
     * The last reply of one is wrong if the protocol that a script chooses has no effect on its calls, or else becomes the
     * client's once the script has failed.
     */
    static final List<Scenario> SETRESP = List.of(
            Scenario.of("EVAL \"redis.setresp(3) return type(redis.call('GET', KEYS[1]))\" 1 control"),
            Scenario.of("EVAL 'redis.setresp(3) return nothing()' 0", "GET control"));

    /** For each type of collection, how to add a numbered element to a key, and how to count those of {@code k}. */
    private static final Map<Family, List<String>> GROWTH = Map.of(
            Family.LIST, List.of("RPUSH %s %d", "LLEN k"),
            Family.HASH, List.of("HSET %s %d v", "HLEN k"),
            Family.SET, List.of("SADD %s %d", "SCARD k"),
            Family.SORTED_SET, List.of("ZADD %s 1 %d", "ZCARD k"),
            Family.STREAM, List.of("XADD %s %d f v", "XLEN k"));

    private Controls() {}

    /**
     * The control for an EXEC, or for a script that runs the command in its arguments. Its last reply is the one to judge.
     *
     * @param expected the right reply. If that holds an error or is an abort, the control's does or is too
     */
    static Optional<Scenario> of(byte[][] carrier, Reply expected) {
        boolean error = Stream.concat(Stream.of(expected), Fields.elements(expected).stream())
                .anyMatch(Reply.Err.class::isInstance);
        String plain = error ? FAILS : WORKS;
        if (Traits.of(carrier).session() == SessionRole.EXEC) {
            return Optional.of(
                    expected instanceof Reply.Nil
                            ? Scenario.of("WATCH control", FILL, "MULTI", WORKS, "EXEC")
                            : Scenario.of(FILL, "MULTI", plain, "EXEC"));
        } else if (Traits.of(carrier).has(Trait.RUNS_SOURCE)
                && carrier.length > 1
                && Ascii.text(carrier[1]).contains("unpack(ARGV)")) {
            return Optional.of(Scenario.of(FILL, CliQuoting.join(Arrays.copyOf(carrier, 2)) + " 1 control " + plain));
        }
        return Optional.empty();
    }

    /**
     * For a subcommand of XINFO, the same on the plainest stream with a group. Few servers have XINFO right, and running a
     * scenario without the case's own command cannot show that, since it may then have no stream or no group.
     */
    static Optional<Scenario> describing(String name) {
        return Optional.of(name)
                .filter(read -> read.matches("xinfo.(stream|groups)"))
                .map(read -> Scenario.of(
                        "XADD k 1-1 f v",
                        "XGROUP CREATE k g 0",
                        "XREADGROUP GROUP g c STREAMS k >",
                        read.replace('|', ' ') + " k"));
    }

    /** For a read of a key that COPY has copied: whether a plain write to a copy of that type changes the original too. */
    static Optional<Scenario> copying(List<byte[][]> commands, int step) {
        byte[][] read = commands.get(step);
        boolean ofASource = commands.subList(0, step).stream()
                .anyMatch(earlier -> Arguments.is(earlier, 0, "copy")
                        && earlier.length > 1
                        && Arrays.stream(read).anyMatch(argument -> Arrays.equals(argument, earlier[1])));
        return Optional.ofNullable(ofASource ? GROWTH.get(Traits.of(read).family()) : null)
                .map(lines -> Scenario.of(
                        lines.get(0).formatted("k", 1),
                        "COPY k copy",
                        lines.get(0).formatted("copy", 2),
                        lines.get(1)));
    }
}
