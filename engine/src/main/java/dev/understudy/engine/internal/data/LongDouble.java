package dev.understudy.engine.internal.data;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * The 80-bit {@code long double} of x86, in which Redis adds for INCRBYFLOAT: a 64-bit significand, rounded half to
 * even. A double would give other digits for sums as plain as 10.5 + 0.1.
 */
public final class LongDouble {
    public static final LongDouble ZERO = new LongDouble(BigDecimal.ZERO, 0);

    private static final int SIGNIFICAND_BITS = 64;
    private static final int MIN_EXPONENT = -16445;
    private static final int MAX_BITS = 16384;
    private static final int MAX_TEXT_LENGTH = 5 * 1024 - 1;
    private static final int PRINTED_DECIMALS = 17;

    private final BigDecimal exact;
    /** 1 or -1 for an infinity, and otherwise 0. */
    private final int infinity;

    private LongDouble(BigDecimal exact, int infinity) {
        this.exact = exact;
        this.infinity = infinity;
    }

    /** The nearest value, or null if the text is no number or is out of range. */
    public static @Nullable LongDouble parse(byte[] text) {
        FloatLiteral literal = text.length > MAX_TEXT_LENGTH ? null : FloatLiteral.parse(new String(text, ISO_8859_1));
        if (literal == null) {
            return null;
        }
        BigDecimal magnitude = literal.magnitude();
        if (magnitude == null) {
            return new LongDouble(BigDecimal.ZERO, literal.negative() ? -1 : 1);
        }
        LongDouble nearest = round(literal.negative() ? magnitude.negate() : magnitude);
        return nearest.isFinite() && nearest.signum() == (literal.negative() ? -1 : 1) * magnitude.signum()
                ? nearest
                : null;
    }

    public boolean isFinite() {
        return infinity == 0;
    }

    public int signum() {
        return isFinite() ? exact.signum() : infinity;
    }

    /** The sum, which is not finite if it overflows or if either term is not. */
    public LongDouble plus(LongDouble other) {
        if (!isFinite() || !other.isFinite()) {
            return isFinite() ? other : this;
        }
        return round(exact.add(other.exact));
    }

    public LongDouble times(long factor) {
        return isFinite() ? round(exact.multiply(BigDecimal.valueOf(factor))) : this;
    }

    /** The value of a finite number. */
    public BigDecimal exact() {
        return exact;
    }

    /** Seventeen decimals without trailing zeros, and never an exponent. */
    @Override
    public String toString() {
        if (!isFinite()) {
            return infinity < 0 ? "-inf" : "inf";
        }
        return exact.setScale(PRINTED_DECIMALS, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static LongDouble round(BigDecimal value) {
        BigInteger numerator = value.unscaledValue().abs().multiply(BigInteger.TEN.pow(Math.max(0, -value.scale())));
        BigInteger denominator = BigInteger.TEN.pow(Math.max(0, value.scale()));
        int exponent = Math.max(MIN_EXPONENT, numerator.bitLength() - denominator.bitLength() - SIGNIFICAND_BITS);
        if (divide(numerator, denominator, exponent, RoundingMode.DOWN).bitLength() > SIGNIFICAND_BITS) {
            exponent++;
        }
        BigInteger significand = divide(numerator, denominator, exponent, RoundingMode.HALF_EVEN);
        if (significand.bitLength() + exponent > MAX_BITS) {
            return new LongDouble(BigDecimal.ZERO, value.signum());
        }
        return new LongDouble(
                FloatLiteral.scaleByTwo(value.signum() < 0 ? significand.negate() : significand, exponent), 0);
    }

    /** {@code numerator / (denominator * 2^exponent)}, as an integer. */
    private static BigInteger divide(BigInteger numerator, BigInteger denominator, int exponent, RoundingMode mode) {
        return new BigDecimal(numerator.shiftLeft(Math.max(0, -exponent)))
                .divide(new BigDecimal(denominator.shiftLeft(Math.max(0, exponent))), 0, mode)
                .toBigInteger();
    }
}
