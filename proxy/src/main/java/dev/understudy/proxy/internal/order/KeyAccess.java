package dev.understudy.proxy.internal.order;

import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The data that one command, transaction or probe touches.
 *
 * @param commands those of the client's that it consists of, as far as they are small: the budget does not cover them
 */
public record KeyAccess(List<byte[]> keys, CommandType.Reach reach, boolean writes, List<Exchange> commands) {
    private static final int MAX_KEPT_BYTES = 64 * 1024;

    public static final KeyAccess NONE = reading(List.of());
    public static final KeyAccess EVERYTHING = new KeyAccess(List.of(), CommandType.Reach.KEYSPACE, true, List.of());

    public static KeyAccess of(Exchange exchange) {
        boolean touchesNothing = exchange.keys().isEmpty()
                && exchange.reach() == CommandType.Reach.NAMED_KEYS
                && exchange.script() == null;
        return touchesNothing
                ? NONE
                : new KeyAccess(
                        exchange.keys(),
                        exchange.reach(),
                        exchange.type().writes(),
                        exchange.requestWeight() <= MAX_KEPT_BYTES ? List.of(exchange) : List.of());
    }

    public static KeyAccess reading(List<byte[]> keys) {
        return new KeyAccess(keys, CommandType.Reach.NAMED_KEYS, false, List.of());
    }

    public boolean isGlobal() {
        return reach != CommandType.Reach.NAMED_KEYS;
    }

    /** Whether the string is among its commands' arguments. */
    boolean carries(@Nullable Reply element) {
        return element instanceof Reply.Bulk bulk
                && commands.stream()
                        .flatMap(exchange -> Arrays.stream(exchange.command()))
                        .anyMatch(argument -> Arrays.equals(argument, bulk.bytes()));
    }

    /** A script or a probe that names no key still meets the commands that may touch any. */
    @SuppressWarnings("ReferenceEquality")
    public boolean isEmpty() {
        return this == NONE;
    }

    /** Adds up the commands of a transaction. A very long one is taken to touch every key. */
    public static final class Sum {
        private static final int MAX_KEYS = 4096;

        private final List<byte[]> keys = new ArrayList<>();
        private final List<Exchange> commands = new ArrayList<>();
        private long bytes;
        private boolean global;
        private boolean writes;

        public void add(Exchange exchange) {
            writes |= exchange.type().writes();
            global |= exchange.reach() != CommandType.Reach.NAMED_KEYS || keys.size() > MAX_KEYS;
            bytes += exchange.requestWeight();
            if (!global) {
                keys.addAll(exchange.keys());
            }
            if (bytes <= MAX_KEPT_BYTES) {
                commands.add(exchange);
            }
        }

        public KeyAccess total() {
            return new KeyAccess(
                    keys, global ? CommandType.Reach.KEYSPACE : CommandType.Reach.NAMED_KEYS, writes, commands);
        }
    }
}
