package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import java.util.Set;

/**
 * The options of SET, and of the commands that borrow them. An option may be repeated, but not joined by one it
 * conflicts with.
 *
 * @param condition NX, XX, IFEQ or empty
 * @param fieldCondition FNX, FXX or empty
 * @param lifetime KEEPTTL, PERSIST, one of the four forms of {@link Expiry}, or empty
 * @param timeIndex where the time is, or 0
 * @param comparisonIndex where the value of IFEQ is, or 0
 */
public record SetOptions(
        String condition, String fieldCondition, boolean get, String lifetime, int timeIndex, int comparisonIndex) {
    public static final SetOptions NONE = new SetOptions("", "", false, "", 0, 0);

    private static final Set<String> EXPIRIES = Set.of("EX", "PX", "EXAT", "PXAT");

    /** The time is read only now, since GETEX first looks for its key. */
    public long deadline(Call call) {
        return timeIndex == 0 ? Entry.PERSISTENT : Expiry.valueOf(lifetime).positiveDeadline(call, timeIndex);
    }

    /** Whether NX or XX lets a key be written that exists, or one that does not. */
    public boolean allows(boolean exists) {
        return !condition.equals(exists ? "NX" : "XX");
    }

    /** Reads the arguments in a range, allowing the four forms of expiry and these other words. */
    public static SetOptions parse(Call call, int from, int to, Set<String> allowed) {
        String condition = "";
        String fieldCondition = "";
        String lifetime = "";
        boolean get = false;
        int timeIndex = 0;
        int comparisonIndex = 0;
        for (int i = from; i < to; i++) {
            String word = call.keyword(i);
            if (EXPIRIES.contains(word) && i + 1 < to) {
                timeIndex = ++i;
            } else if (!allowed.contains(word)) {
                throw CommandException.syntax();
            }
            switch (word) {
                case "GET" -> get = true;
                case "NX", "XX" -> condition = only(condition, word);
                case "FNX", "FXX" -> fieldCondition = only(fieldCondition, word);
                case "IFEQ" -> {
                    call.requireSyntax(condition.isEmpty() && call.has(Feature.SET_IFEQ));
                    condition = word;
                    comparisonIndex = call.valueAfter(i++);
                }
                default -> lifetime = only(lifetime, word);
            }
        }
        return new SetOptions(condition, fieldCondition, get, lifetime, timeIndex, comparisonIndex);
    }

    private static String only(String earlier, String word) {
        if (!earlier.isEmpty() && !earlier.equals(word)) {
            throw CommandException.syntax();
        }
        return word;
    }
}
