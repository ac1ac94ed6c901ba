package dev.understudy.engine.internal.data;

import java.util.OptionalLong;

/** Integers as Redis spells them: decimal, with no plus sign, space, leading zero or "-0". */
public final class Integers {
    private static final int MAX_LENGTH = 20;

    private Integers() {}

    public static OptionalLong parse(byte[] text) {
        return parse(text, 0, text.length);
    }

    public static OptionalLong parse(byte[] text, int from, int to) {
        boolean negative = from < to && text[from] == '-';
        int first = negative ? from + 1 : from;
        if (first == to || to - from > MAX_LENGTH || (text[first] == '0' && to - from > 1)) {
            return OptionalLong.empty();
        }
        long negated = 0; // Counting down reaches Long.MIN_VALUE, which has no positive twin.
        for (int i = first; i < to; i++) {
            int digit = text[i] - '0';
            if (digit < 0 || digit > 9 || negated < (Long.MIN_VALUE + digit) / 10) {
                return OptionalLong.empty();
            }
            negated = negated * 10 - digit;
        }
        if (negative) {
            return OptionalLong.of(negated);
        }
        return negated == Long.MIN_VALUE ? OptionalLong.empty() : OptionalLong.of(-negated);
    }
}
