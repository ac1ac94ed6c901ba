package dev.understudy.engine.internal.data;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number in the syntax of C's {@code strtod}, which differs from Java's: {@code inf}, hexadecimal without an
 * exponent, no {@code f} or {@code d} suffix. "nan" is left out, since Redis refuses it everywhere.
 *
 * @param magnitude the exact absolute value, or null for infinity
 */
record FloatLiteral(boolean negative, @Nullable BigDecimal magnitude) {
    private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?inf(inity)?");
    private static final Pattern DECIMAL = Pattern.compile("(?i)[+-]?(\\d*+)(?:\\.(\\d*+))?(?:e([+-]?\\d++))?");
    private static final Pattern HEX = Pattern.compile("(?i)[+-]?0x([\\da-f]*+)(?:\\.([\\da-f]*+))?(?:p([+-]?\\d++))?");

    /** Past the range of every format here, even with the longest digits, and yet cheap to compute with. */
    private static final int EXPONENT_LIMIT = 50_000;
    /** More digits than this cannot change how a value rounds, except by not all being zero. */
    private static final int MAX_DIGITS = 12_000;

    static @Nullable FloatLiteral parse(String text) {
        boolean negative = text.startsWith("-");
        if (INFINITY.matcher(text).matches()) {
            return new FloatLiteral(negative, null);
        }
        boolean hex = text.indexOf('x') >= 0 || text.indexOf('X') >= 0;
        Matcher parts = (hex ? HEX : DECIMAL).matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String fraction = Objects.requireNonNullElse(parts.group(2), "");
        String digits = parts.group(1) + fraction;
        if (digits.isEmpty()) {
            return null;
        }
        String kept = significant(digits);
        long places = stripZeros(digits).length() - (long) kept.length() - fraction.length();
        double written = parts.group(3) == null ? 0 : Double.parseDouble(parts.group(3));
        int exponent = (int) Math.max(-EXPONENT_LIMIT, Math.min(written + places * (hex ? 4.0 : 1.0), EXPONENT_LIMIT));
        BigInteger unscaled = new BigInteger(kept, hex ? 16 : 10);
        return new FloatLiteral(negative, hex ? scaleByTwo(unscaled, exponent) : new BigDecimal(unscaled, -exponent));
    }

    /** Exactly {@code value * 2^exponent}. */
    static BigDecimal scaleByTwo(BigInteger value, int exponent) {
        return exponent >= 0
                ? new BigDecimal(value.shiftLeft(exponent))
                : new BigDecimal(value.multiply(BigInteger.valueOf(5).pow(-exponent)), -exponent);
    }

    private static String significant(String digits) {
        String stripped = stripZeros(digits);
        if (stripped.length() <= MAX_DIGITS) {
            return stripped;
        }
        boolean restIsZero = stripZeros(stripped.substring(MAX_DIGITS)).equals("0");
        return stripped.substring(0, MAX_DIGITS) + (restIsZero ? "0" : "1");
    }

    private static String stripZeros(String digits) {
        int first = 0;
        while (first < digits.length() - 1 && digits.charAt(first) == '0') {
            first++;
        }
        return digits.substring(first);
    }
}
