package dev.understudy.engine.internal.acl;

import java.util.List;

/**
 * A command as rules see it. Its text has one character for each byte.
 *
 * @param command such as {@code get} or {@code client|id}
 * @param firstArgument in lower case, or empty
 * @param patterns whether the channels are patterns, which a rule must name literally
 */
public record AclRequest(
        String command, String firstArgument, List<Key> keys, List<String> channels, boolean patterns) {
    /** A key, and what the command does with it. */
    public record Key(String name, Access access) {}
}
