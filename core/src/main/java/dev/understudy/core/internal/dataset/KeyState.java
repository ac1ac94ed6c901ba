package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.compare.Check;
import dev.understudy.core.internal.compare.OrderChecks;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.TimeChecks;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.data.hyperloglog.HyperLogLog;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a key holds, in a form that does not depend on the protocol or on how a server stores it.
 *
 * @param type as TYPE names it, so {@code none} for a key that does not exist
 * @param ttlMillis negative if the key does not expire
 * @param length the bytes of a string or the elements of a collection, or -1 if unknown
 * @param content a bulk string, an array for a list or a set, and a map for a hash, a sorted set or a stream. Sets and
 *     hashes keep the server's order, since scripts can see that of a small one and a copy must have it too. It is a
 *     null reply if the key is missing or unread
 * @param fieldExpiries those of a hash's fields
 * @param unread why the content could not be read, or null if it was
 */
public record KeyState(
        String type,
        long ttlMillis,
        long length,
        Reply content,
        FieldExpiries fieldExpiries,
        @Nullable Reason unread) {
    public static final KeyState MISSING = new KeyState("none", -1, 0, Reply.Nil.BULK, null);

    /** Elements a command, so that no server finds the command too long. Even, to keep pairs together. */
    private static final int CHUNK = 512;

    public KeyState(String type, long ttlMillis, long length, Reply content, @Nullable Reason unread) {
        this(type, ttlMillis, length, content, FieldExpiries.NONE, unread);
    }

    public boolean exists() {
        return !type.equals("none");
    }

    /** Compares this, the expected state, with another. A difference's path leads into the other's content. */
    public Outcome compare(KeyState actual, Duration ttlTolerance) {
        long tolerance = TimeChecks.within(ttlTolerance).lagMillis();
        if (exists() != actual.exists()) {
            long ttl = exists() ? ttlMillis : actual.ttlMillis;
            if (ttl >= 0 && ttl <= tolerance) {
                return new NotComparable(Reason.NEAR_EXPIRY);
            }
        }
        if (fieldExpiries.anyWithin(tolerance) || actual.fieldExpiries.anyWithin(tolerance)) {
            return new NotComparable(Reason.NEAR_EXPIRY);
        }
        if (unread == Reason.RACE || actual.unread == Reason.RACE) {
            return new NotComparable(Reason.RACE);
        }
        if (exists() != actual.exists()) {
            return exists()
                    ? new Difference(Kind.MISSING_KEY, "the key is missing")
                    : new Difference(Kind.EXTRA_KEY, "the key should not exist");
        }
        if (!type.equals(actual.type)) {
            return new Difference(Kind.TYPE, "a " + actual.type + " instead of a " + type);
        }
        Outcome outcome = compareContent(actual);
        return (outcome == Outcome.MATCH ? fieldExpiries.compare(actual.fieldExpiries, tolerance) : outcome)
                .and(compareExpiry("", ttlMillis, actual.ttlMillis, tolerance));
    }

    /**
     * The commands that give a key this state, whatever it held.
     *
     * @throws IllegalStateException if the content is unread
     */
    public List<byte[][]> commandsToRecreate(byte[] key) {
        if (unread != null) {
            throw new IllegalStateException("the key's content is unknown: " + unread.label());
        }
        List<byte[][]> commands = new ArrayList<>();
        commands.add(new byte[][] {Ascii.bytes("DEL"), key});
        KeyType.named(type).ifPresent(known -> commands.addAll(commandsToFill(known, key)));
        commands.addAll(fieldExpiries.commandsToSet(key));
        if (ttlMillis >= 0) {
            commands.add(new byte[][] {Ascii.bytes("PEXPIRE"), key, Ascii.bytes(ttlMillis)});
        }
        return commands;
    }

    /** For two states that match, how far apart they have any one deadline, in milliseconds. */
    public long widestGapTo(KeyState other) {
        Map<Reply, Long> theirs = other.fieldExpiries.millis();
        return fieldExpiries.millis().entrySet().stream()
                .mapToLong(field -> Math.abs(field.getValue() - theirs.getOrDefault(field.getKey(), field.getValue())))
                .reduce(Math.abs(ttlMillis - other.ttlMillis), Math::max);
    }

    KeyState leftUnread(Reason reason) {
        return new KeyState(type, ttlMillis, length, Reply.Nil.BULK, reason);
    }

    private List<byte[][]> commandsToFill(KeyType known, byte[] key) {
        if (known == KeyType.STREAM) {
            return StreamContent.commandsToRecreate(key, content);
        }
        List<Reply> elements = known == KeyType.STRING ? List.of(content) : Fields.elements(content);
        return Fields.groups(known == KeyType.ZSET ? scoresFirst(elements) : elements, CHUNK).stream()
                .map(chunk -> known.add(key, chunk))
                .toList();
    }

    private Outcome compareContent(KeyState actual) {
        Reason reason = unread != null ? unread : actual.unread;
        if (reason != null) {
            // A HyperLogLog's length depends on its encoding, but that is never too large to read.
            return length >= 0 && actual.length >= 0 && length != actual.length
                    ? new Difference(Kind.LENGTH, "a length of " + actual.length + " instead of " + length)
                    : new NotComparable(reason);
        }
        if (type.equals("stream")) {
            return StreamContent.compare(content, actual.content);
        } else if (type.equals("set") || type.equals("hash")) {
            return OrderChecks.unordered(content, actual.content);
        }
        Outcome outcome = Check.exact(content, actual.content);
        byte[] registers = outcome instanceof Difference ? registers(content) : null;
        return registers != null && Arrays.equals(registers, registers(actual.content)) ? Outcome.MATCH : outcome;
    }

    /** Null unless it is a sound HyperLogLog. Its encoding and cached count depend on the order of commands. */
    private static byte @Nullable [] registers(Reply string) {
        HyperLogLog log = string instanceof Reply.Bulk bulk
                ? HyperLogLog.wrap(bulk.bytes().clone())
                : null;
        try {
            return log == null ? null : log.denseRegisters();
        } catch (MalformedException damaged) {
            return null;
        }
    }

    static Outcome compareExpiry(String subject, long expected, long actual, long tolerance) {
        boolean same = Math.min(expected, actual) < 0
                ? Math.max(expected, actual) < 0
                : Math.abs(expected - actual) <= tolerance;
        return same
                ? Outcome.MATCH
                : new Difference(
                        Kind.EXPIRY, subject + describeExpiry(actual) + " instead of " + describeExpiry(expected));
    }

    private static String describeExpiry(long ttl) {
        return ttl < 0 ? "no expiry" : ttl + " ms to live";
    }

    private static List<Reply> scoresFirst(List<Reply> pairs) {
        List<Reply> swapped = new ArrayList<>(pairs);
        for (int i = 0; i + 1 < swapped.size(); i += 2) {
            Collections.swap(swapped, i, i + 1);
        }
        return swapped;
    }
}
