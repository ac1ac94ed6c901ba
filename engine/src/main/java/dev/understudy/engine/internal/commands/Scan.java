package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The arguments and the reply that SCAN, HSCAN, SSCAN and ZSCAN share.
 *
 * @param type the lower-case name after SCAN's TYPE, or null
 * @param namesOnly whether to leave out values or scores
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Scan(
        long count, byte @Nullable [] pattern, @Nullable String type, boolean namesOnly) {
    private static final int DEFAULT_COUNT = 10;
    /** What C's {@code strtoul} takes after its leading spaces. */
    private static final Pattern CURSOR = Pattern.compile("[+-]?0*\\d{1,20}");

    public static long cursor(Call call, int index) {
        String text = call.text(index);
        boolean unsigned = call.has(Feature.UNSIGNED_CURSOR);
        if (text.isEmpty() && !unsigned) {
            return 0;
        }
        String number = unsigned ? text.replaceFirst("^\\s+", "") : text;
        if (!CURSOR.matcher(number).matches()
                || new BigInteger(number).abs().bitLength() > Long.SIZE
                || (unsigned && Integers.parse(Ascii.bytes(text)).orElse(0) < 0)) {
            throw new CommandException("ERR invalid cursor");
        }
        return new BigInteger(number).longValue();
    }

    /** Reads {@code [MATCH pattern] [COUNT count]} from this index on, and the options of the one command. */
    public static Scan options(Call call, int from) {
        long count = DEFAULT_COUNT;
        byte[] pattern = null;
        String type = null;
        boolean namesOnly = false;
        for (int i = from; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "COUNT" -> count = call.integer(call.valueAfter(i++));
                case "MATCH" -> pattern = call.arg(call.valueAfter(i++));
                case "TYPE" -> type = type(call, call.valueAfter(i++));
                case "NOVALUES" -> {
                    requireOption(call, i, Feature.HSCAN_NOVALUES, "HSCAN");
                    namesOnly = true;
                }
                case "NOSCORES" -> {
                    requireOption(call, i, Feature.ZSCAN_NOSCORES, "ZSCAN");
                    namesOnly = true;
                }
                default -> throw CommandException.syntax();
            }
            call.requireSyntax(count >= 1);
        }
        return new Scan(count, pattern, type, namesOnly);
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

    private static String type(Call call, int index) {
        call.requireSyntax(call.is(0, "SCAN"));
        String label = call.keyword(index).toLowerCase(Locale.ROOT);
        if (call.has(Feature.SCAN_CHECKS_TYPE)
                && Stream.of(ValueType.values()).noneMatch(type -> type.label().equals(label))) {
            throw new CommandException("ERR unknown type name '" + call.text(index) + "'");
        }
        return label;
    }

    private static void requireOption(Call call, int index, Feature feature, String command) {
        call.requireSyntax(call.has(feature));
        if (!call.is(0, command)) {
            throw new CommandException("ERR " + call.keyword(index) + " option can only be used in " + command);
        }
    }
}
