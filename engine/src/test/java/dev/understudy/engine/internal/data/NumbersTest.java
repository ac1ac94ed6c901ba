package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The number formats against the JDK's own arithmetic. The digits that Redis prints are checked in fixtures. */
class NumbersTest {
    @Property(seed = "1")
    void everyLongIsReadBack(@ForAll long value) {
        assertThat(Integers.parse(Ascii.bytes(value))).hasValue(value);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "-", "-0", "+1", "01", " 1", "1 ", "1.0", "9223372036854775808", "-9223372036854775809"})
    void otherSpellingsAreNoIntegers(String text) {
        assertThat(Integers.parse(Ascii.bytes(text))).isEmpty();
    }

    @Property(seed = "1", tries = 500)
    void everyDoubleIsReadBackFromItsDigitsAndFromHexadecimal(@ForAll long seed) {
        double value = Double.longBitsToDouble(new Random(seed).nextLong() & ~(1L << 52));

        assertThat(Doubles.parse(Ascii.bytes(Doubles.format(value)))).isEqualTo(value);
        assertThat(Double.parseDouble(Doubles.formatShort(value))).isEqualTo(value);
        assertThat(Doubles.parse(Ascii.bytes(Double.toHexString(value)))).isEqualTo(value);
    }

    @Property(seed = "1", tries = 500)
    void shortDecimalsAreReadAsJavaReadsThem(@ForAll long seed) {
        Random random = new Random(seed);
        String text = BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(16))
                .toPlainString();

        assertThat(Doubles.parse(Ascii.bytes(text))).isEqualTo(Double.parseDouble(text));
    }

    @Property(seed = "1", tries = 500)
    void aLongDoubleAddsExactlyUpToSixtyFourBits(@ForAll long a, @ForAll long b) {
        assertThat(longDouble(Long.toString(a)).plus(longDouble(Long.toString(b))))
                .hasToString(BigInteger.valueOf(a).add(BigInteger.valueOf(b)).toString());
    }

    @Test
    void aLongDoubleRoundsHalfToEvenBeyondThat() {
        BigInteger power = BigInteger.ONE.shiftLeft(64);

        assertThat(longDouble(power.toString()).plus(longDouble("1"))).hasToString(power.toString());
        assertThat(longDouble(power.toString()).plus(longDouble("3")))
                .hasToString(power.add(BigInteger.valueOf(4)).toString());
    }

    @Test
    void aMegabyteOfDigitsIsReadAsItsValue() {
        assertThat(Doubles.parse(Ascii.bytes("1" + "0".repeat(1_000_000) + "e-1000000")))
                .isEqualTo(1.0);
        assertThat(Doubles.parse(Ascii.bytes("1e" + "9".repeat(1_000_000)))).isNaN();
    }

    private static LongDouble longDouble(String text) {
        return LongDouble.parse(Ascii.bytes(text));
    }
}
