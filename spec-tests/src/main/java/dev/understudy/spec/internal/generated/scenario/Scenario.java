package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.List;
import java.util.stream.Stream;

/** Commands for one connection to an empty server. They must leave no transaction open, and never block for long. */
public record Scenario(List<byte[][]> commands) {
    /** Stands between two commands for a wait, after which a key that had 1 ms to live has expired. */
    @SuppressWarnings("MutablePublicArray") // It is empty.
    public static final byte[][] PAUSE = {};

    /** From commands in redis-cli's quoting. An empty line is a {@link #PAUSE}. */
    public static Scenario of(String... lines) {
        return new Scenario(Stream.of(lines).map(CliQuoting::split).toList());
    }

    /** Those that are sent, each of which has one reply. */
    List<byte[][]> sent() {
        return commands.stream().filter(command -> command.length > 0).toList();
    }

    boolean usesOtherDatabase() {
        return commands.stream().anyMatch(command -> Traits.of(command).usesOtherDatabase(command));
    }

    boolean hasTransaction() {
        return commands.stream().anyMatch(command -> Traits.of(command).session() == SessionRole.MULTI);
    }

    /** Whether a transaction is still open after the last command. */
    boolean endsInTransaction() {
        boolean open = false;
        for (byte[][] command : commands) {
            SessionRole role = Traits.of(command).session();
            open = role == SessionRole.MULTI || (open && role != SessionRole.EXEC && role != SessionRole.DISCARD);
        }
        return open;
    }

    boolean hasScriptInResp3() {
        return commands.stream()
                .anyMatch(command -> Traits.of(command).has(Trait.RUNS_SOURCE)
                        && command.length > 1
                        && Ascii.text(command[1]).contains("setresp(3)"));
    }

    long bytes() {
        long bytes = 0;
        for (byte[][] command : commands) {
            for (byte[] argument : command) {
                bytes += argument.length + 8;
            }
        }
        return bytes;
    }
}
