package dev.understudy.engine.internal.config;

import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.internal.Ascii;
import java.math.BigInteger;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** How a setting's value is written. */
interface Syntax {
    /**
     * The value as CONFIG GET shows it once this text is set.
     *
     * @throws IllegalArgumentException with the cause, in Redis's words
     */
    String normalize(String text, String current);

    static Syntax text() {
        return (text, current) -> text;
    }

    static Syntax oneOf(String... words) {
        return (text, current) -> Stream.of(words)
                .filter(text::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "argument(s) must be one of the following: " + String.join(", ", words)));
    }

    static Syntax integer(long min, long max) {
        return (text, current) -> within(
                Integers.parse(Ascii.bytes(text))
                        .orElseThrow(() -> new IllegalArgumentException("argument couldn't be parsed into an integer")),
                min,
                max);
    }

    static Syntax memory(long min, long max) {
        return (text, current) -> within(
                parseMemory(text).orElseThrow(() -> new IllegalArgumentException("argument must be a memory value")),
                min,
                max);
    }

    /** A setting of something the engine does not have: only the value that says so can be set. */
    static Syntax fixed(String reason) {
        return (text, current) -> {
            if (!text.equalsIgnoreCase(current)) {
                throw new IllegalArgumentException(reason);
            }
            return current;
        };
    }

    static Syntax immutable() {
        return (text, current) -> {
            throw new IllegalArgumentException("can't set immutable config");
        };
    }

    /** Bytes, with an optional unit: {@code 1k} is 1000 and {@code 1kb} is 1024. */
    static OptionalLong parseMemory(String text) {
        String lower = text.toLowerCase(Locale.ROOT);
        if (!lower.matches("\\d{0,18}[kmg]?b?")) {
            return OptionalLong.empty();
        }
        String digits = lower.replaceAll("\\D", "");
        String unit = lower.substring(digits.length());
        int power = unit.isEmpty() ? 0 : "bkmg".indexOf(unit.charAt(0));
        BigInteger bytes =
                BigInteger.valueOf(unit.length() == 2 ? 1024 : 1000).pow(power).multiply(new BigInteger("0" + digits));
        return bytes.bitLength() < Long.SIZE ? OptionalLong.of(bytes.longValue()) : OptionalLong.empty();
    }

    private static String within(long value, long min, long max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException("argument must be between " + min + " and " + max + " inclusive");
        }
        return Long.toString(value);
    }
}
