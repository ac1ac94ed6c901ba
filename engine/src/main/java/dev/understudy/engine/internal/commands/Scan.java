package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The arguments and the reply that SCAN, HSCAN, SSCAN and ZSCAN share.
 *
 * @param type the lower-case name after SCAN's TYPE, or null
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Scan(
        long count, byte @Nullable [] pattern, @Nullable String type) {
    private static final int DEFAULT_COUNT = 10;
    /** What C's {@code strtoul} takes, less its leading spaces. */
    private static final Pattern CURSOR = Pattern.compile("|[+-]?0*(\\d{1,20})");

    public static long cursor(Call call, int index) {
        String text = call.text(index);
        if (!CURSOR.matcher(text).matches()
                || (!text.isEmpty() && new BigInteger(text).abs().bitLength() > Long.SIZE)) {
            throw new CommandException("ERR invalid cursor");
        }
        return text.isEmpty() ? 0 : new BigInteger(text).longValue();
    }

    /** Reads {@code [MATCH pattern] [COUNT count]} from this index on, and {@code [TYPE type]} where allowed. */
    public static Scan options(Call call, int from, boolean allowType) {
        long count = DEFAULT_COUNT;
        byte[] pattern = null;
        String type = null;
        for (int i = from; i < call.count(); i += 2) {
            String option = i + 1 < call.count() ? call.keyword(i) : "";
            if (option.equals("COUNT")) {
                count = call.integer(i + 1);
            } else if (option.equals("MATCH")) {
                pattern = call.arg(i + 1);
            } else if (option.equals("TYPE") && allowType) {
                type = call.keyword(i + 1).toLowerCase(Locale.ROOT);
            } else {
                throw CommandException.syntax();
            }
            if (count < 1) {
                throw CommandException.syntax();
            }
        }
        return new Scan(count, pattern, type);
    }

    public boolean matches(byte[] name) {
        return pattern == null || matches(pattern, name);
    }

    /** A lone star takes the empty name too, which the general matcher does not. */
    public static boolean matches(byte[] pattern, byte[] name) {
        return (pattern.length == 1 && pattern[0] == '*') || Glob.matches(pattern, name);
    }

    public static Reply reply(long nextCursor, List<byte[]> elements) {
        return Reply.array(Reply.bulk(Ascii.bytes(nextCursor)), Reply.bulks(elements));
    }
}
