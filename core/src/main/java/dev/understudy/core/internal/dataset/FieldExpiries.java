package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The times to live of a hash's fields, which they can have from Redis 7.4 on.
 *
 * @param millis by field, for those that expire
 */
public record FieldExpiries(Map<Reply, Long> millis) {
    public static final FieldExpiries NONE = new FieldExpiries(Map.of());

    private static final long NO_EXPIRY = -1;

    /** The fields of a hash's {@link KeyState#content}. */
    public static List<Reply> fieldsOf(KeyState state) {
        return state.type().equals("hash")
                ? Fields.groups(Fields.elements(state.content()), 2).stream()
                        .map(pair -> pair.get(0))
                        .toList()
                : List.of();
    }

    /** The command that asks for them. There must be a field. */
    public static byte[][] command(byte[] key, List<Reply> fields) {
        return withFields(fields, Ascii.bytes("HPTTL"), key);
    }

    /** The state with what the reply to {@link #command} adds. A server without that command has no such fields. */
    public static KeyState addTo(KeyState state, List<Reply> fields, Reply reply) {
        if (isUnknownCommand(reply)) {
            return state;
        }
        List<Reply> times = Fields.elements(reply);
        if (times.size() != fields.size()) {
            return state.leftUnread(
                    reply instanceof Reply.Err error && !error.code().equals("WRONGTYPE")
                            ? Reason.REFUSED
                            : Reason.RACE);
        }
        Set<Reply> held = new HashSet<>(fieldsOf(state));
        Map<Reply, Long> millis = new LinkedHashMap<>();
        for (int i = 0; i < fields.size(); i++) {
            long ttl = Fields.integer(times.get(i), NO_EXPIRY);
            if (ttl != NO_EXPIRY && held.contains(fields.get(i))) {
                // A field that is gone by now has just expired.
                millis.put(fields.get(i), Math.max(0, ttl));
            }
        }
        return new KeyState(
                state.type(),
                state.ttlMillis(),
                state.length(),
                state.content(),
                new FieldExpiries(millis),
                state.unread());
    }

    static boolean isUnknownCommand(Reply reply) {
        return reply instanceof Reply.Err error && error.code().equals("ERR");
    }

    /** The time until the first field expires, if any does. */
    public OptionalLong soonest() {
        return millis.values().stream().mapToLong(Long::longValue).min();
    }

    boolean anyWithin(long tolerance) {
        return soonest().stream().anyMatch(ttl -> ttl <= tolerance);
    }

    /** For two hashes with the same fields. */
    Outcome compare(FieldExpiries actual, long tolerance) {
        return Stream.concat(millis.keySet().stream(), actual.millis.keySet().stream())
                .map(field -> KeyState.compareExpiry(
                        "a field with ",
                        millis.getOrDefault(field, NO_EXPIRY),
                        actual.millis.getOrDefault(field, NO_EXPIRY),
                        tolerance))
                .reduce(Outcome.MATCH, Outcome::and);
    }

    List<byte[][]> commandsToSet(byte[] key) {
        return millis.entrySet().stream()
                .map(field -> withFields(
                        List.of(field.getKey()), Ascii.bytes("HPEXPIRE"), key, Ascii.bytes(field.getValue())))
                .toList();
    }

    private static byte[][] withFields(List<Reply> fields, byte[]... head) {
        List<byte[]> command = new ArrayList<>(Arrays.asList(head));
        command.add(Ascii.bytes("FIELDS"));
        command.add(Ascii.bytes(fields.size()));
        fields.forEach(field -> command.add(Ascii.bytes(Fields.text(field))));
        return command.toArray(byte[][]::new);
    }
}
