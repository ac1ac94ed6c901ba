package dev.understudy.engine.internal.commands.string;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import java.util.Set;

/**
 * The options of SET and GETEX. An option may be repeated, but not joined by one it conflicts with.
 *
 * @param lifetime KEEPTTL, PERSIST, one of the four forms of {@link Expiry}, or empty
 */
record SetOptions(String condition, boolean get, String lifetime, int timeIndex) {
    static final SetOptions NONE = new SetOptions("", false, "", 0);

    private static final Set<String> EXPIRIES = Set.of("EX", "PX", "EXAT", "PXAT");

    /** The time is read only now, since GETEX first looks for its key. */
    long deadline(Call call) {
        return timeIndex == 0 ? Entry.PERSISTENT : Expiry.valueOf(lifetime).positiveDeadline(call, timeIndex);
    }

    /** Reads from this index on, allowing the four forms of expiry and these other words. */
    static SetOptions parse(Call call, int from, Set<String> allowed) {
        String condition = "";
        String lifetime = "";
        boolean get = false;
        int timeIndex = 0;
        for (int i = from; i < call.count(); i++) {
            String word = call.keyword(i);
            if (EXPIRIES.contains(word) && i + 1 < call.count()) {
                timeIndex = ++i;
            } else if (!allowed.contains(word)) {
                throw CommandException.syntax();
            }
            switch (word) {
                case "GET" -> get = true;
                case "NX", "XX" -> condition = only(condition, word);
                default -> lifetime = only(lifetime, word);
            }
        }
        return new SetOptions(condition, get, lifetime, timeIndex);
    }

    private static String only(String earlier, String word) {
        if (!earlier.isEmpty() && !earlier.equals(word)) {
            throw CommandException.syntax();
        }
        return word;
    }
}
