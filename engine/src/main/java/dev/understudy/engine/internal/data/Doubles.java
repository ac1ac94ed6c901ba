package dev.understudy.engine.internal.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.stream.DoubleStream;

/** Doubles as Redis reads and prints them. Redis holds no NaN, so here NaN stands for "not a valid number". */
public final class Doubles {
    /** An integer below one of these prints in full with that many digits. */
    private static final double[] POWERS_OF_TEN =
            DoubleStream.iterate(1, power -> power * 10).limit(18).toArray();

    /** A double holds every integer of this many digits. */
    private static final int EXACT_DIGITS = 15;

    private Doubles() {}

    /** A score or an increment. A value too large or too small for a double is not valid. */
    public static double parse(byte[] text) {
        double quick = parseShortDecimal(text);
        if (!Double.isNaN(quick)) {
            return quick;
        }
        OptionalLong integer = Integers.parse(text);
        return integer.isPresent() ? (double) integer.getAsLong() : convert(new String(text, ISO_8859_1), true);
    }

    /** What a bare {@code strtod} makes of it: the text ends at a NUL, may be empty or start with spaces, and saturates. */
    public static double parseLeniently(byte[] text, int from) {
        return parseCString(Bytes.upToNul(from == 0 ? text : Arrays.copyOfRange(text, from, text.length)), false);
    }

    /** A weight for SORT: lenient, except that it is not valid where {@code strtod} overflows or underflows. */
    public static double parseWeight(byte[] text) {
        double value = parseCString(Bytes.upToNul(text), true);
        return value != 0 && Math.abs(value) < Double.MIN_NORMAL ? Double.NaN : value;
    }

    /** Whether the text from this index on is neither hexadecimal nor led by a space, both of which {@code strtod} takes. */
    public static boolean isPlain(byte[] text, int from) {
        for (int i = from; i < text.length && text[i] != 0; i++) {
            if (text[i] == 'x' || text[i] == 'X' || (text[i] & 0xFF) <= ' ') {
                return false;
            }
        }
        return true;
    }

    private static double parseCString(byte[] text, boolean checkRange) {
        double quick = text.length == 0 ? 0 : parseShortDecimal(text);
        if (!Double.isNaN(quick)) {
            return quick;
        }
        int start = 0;
        while (start < text.length && (text[start] == ' ' || (text[start] >= '\t' && text[start] <= '\r'))) {
            start++;
        }
        return convert(new String(text, start, text.length - start, ISO_8859_1), checkRange);
    }

    /** The common case, such as -12.5, or else NaN. Digits and divisor are both exact, so their quotient rounds right. */
    private static double parseShortDecimal(byte[] text) {
        int first = text.length > 0 && text[0] == '-' ? 1 : 0;
        if (text.length == first || text.length - first > EXACT_DIGITS) {
            return Double.NaN;
        }
        long digits = 0;
        long divisor = 0; // Stays 0 until the point.
        for (int i = first; i < text.length; i++) {
            if (text[i] >= '0' && text[i] <= '9') {
                digits = digits * 10 + (text[i] - '0');
                divisor *= 10;
            } else if (text[i] == '.' && divisor == 0 && i > first) {
                divisor = 1;
            } else {
                return Double.NaN;
            }
        }
        double magnitude = (double) digits / Math.max(divisor, 1);
        return first == 0 ? magnitude : -magnitude;
    }

    /** C's {@code %.17g}, which is how Redis 7.0 prints a score. */
    public static String format(double value) {
        return format(value, 17);
    }

    /** Whether Redis takes this for an integer when it stores or prints it. */
    public static boolean isWhole(double value) {
        return value == Math.rint(value) && Math.abs(value) <= 0x1p62;
    }

    /** C's cast to an unsigned integer, as x86-64 does it: a value that is too large gives 0. */
    public static long toUnsigned(double value) {
        return value < 0x1p63 ? (long) value : value >= 0x1p64 ? 0 : (long) (value - 0x1p63) | Long.MIN_VALUE;
    }

    /** With few digits that read back as the same value, which is how Redis prints a score from 7.2 on. */
    public static String formatShort(double value) {
        if (value == 0 || !Double.isFinite(value)) {
            return format(value);
        }
        if (isWhole(value)) {
            return Long.toString((long) value);
        }
        ShortDigits number = ShortDigits.of(Math.abs(value));
        String sign = value < 0 ? "-" : "";
        String digits = Long.toString(number.digits());
        int last = number.exponent();
        int first = last + digits.length() - 1;
        if (last >= 0 ? last <= 7 : (last > -7 || Math.abs(first) < 4)) {
            return sign + BigDecimal.valueOf(number.digits(), -last).toPlainString();
        }
        String fraction = digits.length() > 1 ? "." + digits.substring(1) : "";
        return sign + digits.charAt(0) + fraction + (first < 0 ? "e" : "e+") + first;
    }

    /** C's {@code %g} with this many significant digits, 17 at most. */
    public static String format(double value, int digits) {
        if (value != 0 && value == Math.rint(value) && Math.abs(value) < POWERS_OF_TEN[digits]) {
            return Long.toString((long) value);
        }
        String sign = Math.copySign(1, value) < 0 ? "-" : "";
        if (!Double.isFinite(value)) {
            return sign + (Double.isNaN(value) ? "nan" : "inf");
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
