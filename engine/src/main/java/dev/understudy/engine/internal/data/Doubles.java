package dev.understudy.engine.internal.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.OptionalLong;

/** Doubles as Redis reads and prints them. Redis holds no NaN, so here NaN stands for "not a valid number". */
public final class Doubles {
    /** Integers up to here print in full under {@code %.17g}. */
    private static final double LARGEST_PLAIN_INTEGER = 1e17;

    private Doubles() {}

    /** A score or an increment. A value too large or too small for a double is not valid. */
    public static double parse(byte[] text) {
        OptionalLong integer = Integers.parse(text);
        return integer.isPresent() ? (double) integer.getAsLong() : convert(new String(text, ISO_8859_1), true);
    }

    /** What a bare {@code strtod} makes of it: the text ends at a NUL, may be empty or start with spaces, and saturates. */
    public static double parseLeniently(byte[] text, int from) {
        int end = from;
        while (end < text.length && text[end] != 0) {
            end++;
        }
        int start = from;
        while (start < end && (text[start] == ' ' || (text[start] >= '\t' && text[start] <= '\r'))) {
            start++;
        }
        return from == end ? 0 : convert(new String(text, start, end - start, ISO_8859_1), false);
    }

    /** C's {@code %.17g}, which is how Redis 7.0 prints a score. */
    public static String format(double value) {
        boolean plainInteger = value != 0 && value == Math.rint(value) && Math.abs(value) < LARGEST_PLAIN_INTEGER;
        return plainInteger ? Long.toString((long) value) : format(value, 17);
    }

    /** C's {@code %g} with this many significant digits. */
    public static String format(double value, int digits) {
        String sign = Math.copySign(1, value) < 0 ? "-" : "";
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "nan" : sign + "inf";
        }
        BigDecimal rounded = new BigDecimal(Math.abs(value))
                .round(new MathContext(digits, RoundingMode.HALF_EVEN))
                .stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        if (exponent >= -4 && exponent < digits) {
            return sign + rounded.toPlainString();
        }
        String mantissa = rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString();
        return sign
                + mantissa
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private static double convert(String text, boolean checkRange) {
        FloatLiteral literal = FloatLiteral.parse(text);
        if (literal == null) {
            return Double.NaN;
        }
        BigDecimal exact = literal.magnitude();
        double value = exact == null ? Double.POSITIVE_INFINITY : Double.parseDouble(exact.toString());
        if (checkRange && exact != null && (Double.isInfinite(value) || (value == 0 && exact.signum() != 0))) {
            return Double.NaN;
        }
        return literal.negative() ? -value : value;
    }
}
