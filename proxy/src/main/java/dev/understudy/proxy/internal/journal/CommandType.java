package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.findings.CommandTally;
import org.jspecify.annotations.Nullable;

/**
 * What holds for every use of one command, worked out once.
 *
 * @param name in lower case, such as {@code get} or {@code client|list}
 * @param spec the primary's description of it, or null if the primary has none
 * @param reach what it touches besides the keys that it names
 * @param unmirrored why the shadow is never sent it, or null if it is
 */
public record CommandType(
        String name,
        Traits traits,
        @Nullable CommandSpec spec,
        CommandTally tally,
        SessionRole role,
        Reach reach,
        boolean writes,
        @Nullable Reason unmirrored) {

    public boolean has(Trait trait) {
        return traits.has(trait);
    }

    /** How much of the data a command may touch. */
    public enum Reach {
        NAMED_KEYS,
        /** Any key, or the scripts and functions that all clients share. */
        KEYSPACE,
        /** FLUSHALL and FLUSHDB, which write every key and read none. */
        WIPE
    }
}
