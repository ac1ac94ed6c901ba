package dev.understudy.engine.internal.acl;

import java.util.Comparator;
import java.util.Locale;

/**
 * Why a user may not do something.
 *
 * @param object the command, key or channel
 * @param position how many of the command's keys or channels were allowed before this one
 */
public record Denial(Reason reason, String object, int position) {
    /** When every selector denies a command, Redis reports the one that got furthest. */
    static final Comparator<Denial> BY_PROGRESS =
            Comparator.comparing(Denial::reason).thenComparingInt(Denial::position);

    /** In the order in which they are checked. */
    public enum Reason {
        AUTH,
        COMMAND,
        KEY,
        CHANNEL;

        /** As ACL LOG has it. */
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
