package dev.understudy.spec.internal.reduce;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The ways to lead an empty server up to a mismatch. None is sure to work: the history may start too late, and the
 * state was read after the command had changed it.
 */
record Replays(CommandCatalog catalog) {

    private static final long LONGEST_WAIT_MILLIS = 10;

    /** Why the mismatch must not be played at all, if it must not. */
    Optional<String> objection(Mismatch mismatch) {
        return ending(mismatch).stream()
                .flatMap(command -> objection(command).map(why -> Ascii.upper(command[0]) + " " + why).stream())
                .findFirst();
    }

    /** Sequences that end in the mismatched command, the one closest to what happened first. */
    List<List<byte[][]>> of(Mismatch mismatch) {
        List<byte[][]> history = playable(mismatch.history());
        List<byte[][]> state = playable(mismatch.state());
        Stream<List<byte[][]>> preludes = history.isEmpty() || state.isEmpty()
                ? Stream.of(joined(state, history))
                : Stream.of(history, joined(state, history), state);
        List<byte[][]> select =
                mismatch.database() == 0 ? List.of() : List.<byte[][]>of(Commands.select(mismatch.database()));
        return preludes.map(prelude -> joined(joined(select, prelude), ending(mismatch)))
                .toList();
    }

    private static List<byte[][]> ending(Mismatch mismatch) {
        List<byte[][]> commands = new ArrayList<>();
        if (Arguments.is(mismatch.command(), 0, "exec") || mismatch.primary().equals(new Reply.Status("QUEUED"))) {
            commands.add(Commands.MULTI);
            commands.addAll(mismatch.queued());
        }
        commands.add(mismatch.command());
        return commands.stream().map(Replays::impatient).toList();
    }

    private List<byte[][]> playable(List<byte[][]> commands) {
        return commands.stream()
                .map(Replays::impatient)
                .filter(command -> objection(command).isEmpty())
                .toList();
    }

    private Optional<String> objection(byte[][] command) {
        Traits traits = Traits.of(command);
        // A script that is loaded is about to be called.
        Hazard hazard = traits.has(Trait.LOADS_CODE)
                ? new LuaScript(command[command.length - 1]).hazard()
                : catalog.hazard(command);
        if (hazard != null) {
            return Optional.of(hazard.description());
        }
        return traits.has(Trait.NOT_DATA)
                ? Optional.of("concerns the connection or the server, not the data")
                : Optional.empty();
    }

    /** No other client will come to wake a blocked command, so waiting longer would change nothing. */
    private static byte[][] impatient(byte[][] command) {
        return Timeout.shortened(command, LONGEST_WAIT_MILLIS);
    }

    private static List<byte[][]> joined(List<byte[][]> first, List<byte[][]> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
