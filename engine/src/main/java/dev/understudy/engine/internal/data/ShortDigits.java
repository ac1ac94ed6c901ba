package dev.understudy.engine.internal.data;

import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Few decimal digits that read back as a given double, found by Loitsch's Grisu2. For about one double in a thousand
 * they are not the fewest or the nearest, and 1e23 has sixteen nines. Redis prints those too, so an exact method such
 * as the JDK's would not do.
 *
 * @param digits times ten to the {@code exponent} is the number
 */
record ShortDigits(long digits, int exponent) {
    private static final int LOWEST_POWER = -348;
    private static final int POWER_STEP = 8;
    private static final int POWER_COUNT = 87;
    /** Scaling leaves this many bits after the binary point, so that the whole part fits 32. */
    private static final int MIN_FRACTION_BITS = 32;

    private static final int MAX_FRACTION_BITS = 60;
    private static final long HIDDEN_BIT = 1L << 52;

    /** An unsigned significand times two to the exponent. */
    private record Binary(long significand, int exponent) {
        Binary normalized() {
            return withExponent(exponent - Long.numberOfLeadingZeros(significand));
        }

        Binary withExponent(int lower) {
            return new Binary(significand << (exponent - lower), lower);
        }

        /** The upper half of the product, rounded. */
        long times(Binary other) {
            long a = significand;
            long b = other.significand;
            return Math.multiplyHigh(a, b) + (a >> 63 & b) + (b >> 63 & a) + ((a * b) >>> 63);
        }
    }

    private static final List<Binary> POWERS = IntStream.range(0, POWER_COUNT)
            .mapToObj(index -> tenTo(LOWEST_POWER + index * POWER_STEP))
            .toList();

    /** The value must be finite and above zero. */
    static ShortDigits of(double value) {
        long bits = Double.doubleToLongBits(value);
        int biased = (int) (bits >>> 52);
        long significand = (bits & (HIDDEN_BIT - 1)) | (biased == 0 ? 0 : HIDDEN_BIT);
        int exponent = Math.max(biased, 1) - 1075;
        // All that lies between the midpoints to its neighbours reads back as the value.
        Binary above = new Binary(2 * significand + 1, exponent - 1).normalized();
        Binary below = new Binary(4 * significand - (significand == HIDDEN_BIT ? 1 : 2), exponent - 2)
                .withExponent(above.exponent);

        int index = powerFor(above);
        Binary power = POWERS.get(index);
        long top = above.times(power) - 1;
        long width = top - (below.times(power) + 1);
        long toValue = top - new Binary(significand, exponent).normalized().times(power);
        ShortDigits scaled = within(top, width, toValue, fractionBits(above, index));
        return new ShortDigits(scaled.digits, scaled.exponent - (LOWEST_POWER + index * POWER_STEP));
    }

    /** Takes digits of {@code top} until what is left out is within {@code width}. All three are in fixed point. */
    private static ShortDigits within(long top, long width, long toValue, int fractionBits) {
        long one = 1L << fractionBits;
        long whole = top >>> fractionBits;
        long rest = top & (one - 1);
        long divisor = 1_000_000_000;
        for (int exponent = 9; exponent >= 0; exponent--, divisor /= 10) {
            long leftOut = (whole % divisor << fractionBits) + rest;
            if (!isBelow(width, leftOut)) {
                return new ShortDigits(
                        whole / divisor - stepsDown(leftOut, divisor << fractionBits, width, toValue), exponent);
            }
        }
        long digits = whole;
        long scale = 1;
        int exponent = 0;
        do {
            digits = digits * 10 + ((rest * 10) >>> fractionBits);
            rest = rest * 10 & (one - 1);
            scale *= 10;
            exponent--;
        } while (!isBelow(rest, width * scale));
        return new ShortDigits(digits - stepsDown(rest, one, width * scale, toValue * scale), exponent);
    }

    /** By how much to lower the last digit, to come nearest to the value and stay within the width. */
    private static int stepsDown(long leftOut, long step, long width, long toValue) {
        int steps = 0;
        for (long at = leftOut; isBelow(at, toValue) && !isBelow(width - at, step); at += step) {
            if (!isBelow(at + step, toValue) && !isBelow(at + step - toValue, toValue - at)) {
                break;
            }
            steps++;
        }
        return steps;
    }

    /** Where two powers would serve, the estimate decides, and that can show in the last digit. */
    private static int powerFor(Binary number) {
        int estimate = (int) (-(number.exponent + POWER_COUNT) * Math.log10(2));
        int index = (estimate - LOWEST_POWER) / POWER_STEP;
        while (fractionBits(number, index) > MAX_FRACTION_BITS) {
            index++;
        }
        while (fractionBits(number, index) < MIN_FRACTION_BITS) {
            index--;
        }
        return index;
    }

    private static int fractionBits(Binary number, int powerIndex) {
        return -(number.exponent + POWERS.get(powerIndex).exponent + Long.SIZE);
    }

    private static Binary tenTo(int power) {
        BigInteger magnitude = BigInteger.TEN.pow(Math.abs(power));
        int scale = magnitude.bitLength() + 2 * Long.SIZE;
        BigInteger scaled = power < 0 ? BigInteger.ONE.shiftLeft(scale).divide(magnitude) : magnitude.shiftLeft(scale);
        int excess = scaled.bitLength() - Long.SIZE;
        return new Binary(scaled.shiftRight(excess).longValue() + (scaled.testBit(excess - 1) ? 1 : 0), excess - scale);
    }

    private static boolean isBelow(long a, long b) {
        return Long.compareUnsigned(a, b) < 0;
    }
}
