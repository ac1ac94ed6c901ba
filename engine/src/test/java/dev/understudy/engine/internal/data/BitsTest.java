package dev.understudy.engine.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Each bit kernel against a model that looks at one bit, or one byte, at a time. */
class BitsTest {
    @SuppressWarnings("ArrayRecordComponent")
    private record Operand(byte[] array, int length) implements BitOperation.Operand {}

    @Property(seed = "1", tries = 300)
    void countsAndFindsAsAWalkOverTheBitsDoes(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = runsWithStrayBits(random);
        long first = random.nextInt(random.nextBoolean() ? 8 : bytes.length * 8);
        long last = first + random.nextInt((int) (bytes.length * 8L - first));

        assertThat(Bits.count(bytes, first, last))
                .isEqualTo(LongStream.rangeClosed(first, last)
                        .filter(bit -> bitAt(bytes, bit))
                        .count());
        for (boolean on : new boolean[] {true, false}) {
            assertThat(Bits.find(bytes, first, last, on))
                    .isEqualTo(LongStream.rangeClosed(first, last)
                            .filter(bit -> bitAt(bytes, bit) == on)
                            .findFirst()
                            .orElse(-1));
        }
    }

    @Property(seed = "1", tries = 12)
    void vectorsCountAsAWalkOverTheBitsDoes(@ForAll long seed) {
        Random random = new Random(seed);
        int from = random.nextInt(100);
        int to = from + (1 + random.nextInt(3)) * VectorCount.BLOCK;
        byte[] bytes = randomBytes(random, to + random.nextInt(100));
        Arrays.fill(bytes, 0, random.nextInt(to), (byte) (random.nextBoolean() ? 0 : 0xFF));

        assertThat(VectorCount.count(bytes, from, to))
                .isEqualTo(LongStream.range(from * 8L, to * 8L)
                        .filter(bit -> bitAt(bytes, bit))
                        .count());
    }

    @Test
    void twoThreadsCountWhatOneDoes() {
        byte[] bytes = randomBytes(new Random(1), 4 * 1024 * 1024 + 3);

        assertThat(Bits.count(bytes, 0, bytes.length * 8L - 1))
                .isEqualTo(BitSet.valueOf(bytes).cardinality());
    }

    @Test
    void countsAcrossBlocks() {
        byte[] ones = new byte[5 * 1024 * 1024 + 5];
        Arrays.fill(ones, (byte) 0xFF);

        assertThat(Bits.count(ones, 3, ones.length * 8L - 2)).isEqualTo(ones.length * 8L - 4);
    }

    @Property(seed = "1", tries = 100)
    void setsOneBitAlone(@ForAll long seed, @ForAll boolean on) {
        Random random = new Random(seed);
        byte[] before = randomBytes(random, 4);
        byte[] after = before.clone();
        int changed = random.nextInt(32);

        Bits.set(after, changed, on);

        for (int bit = 0; bit < 32; bit++) {
            assertThat(Bits.get(after, bit)).isEqualTo(bit == changed ? on : bitAt(before, bit));
        }
    }

    @Property(seed = "1", tries = 400)
    void combinesAsCountingEachBitDoes(@ForAll long seed, @ForAll BitOperation operation) {
        Random random = new Random(seed);
        List<Operand> sources = new ArrayList<>();
        int fewest = operation.singlesOutFirst() ? 2 : 1;
        int longest = random.nextInt(20) == 0 ? 20_000 : 150;
        for (int left = operation == BitOperation.NOT ? 1 : fewest + random.nextInt(4); left > 0; left--) {
            int length = random.nextInt(longest);
            sources.add(new Operand(randomBytes(random, length + 3), length));
        }
        byte[] result = randomBytes(
                random, sources.stream().mapToInt(Operand::length).max().orElseThrow());

        operation.apply(sources, result);

        byte[] expected = new byte[result.length];
        for (int bit = 0; bit < result.length * 8; bit++) {
            int at = bit;
            Predicate<Operand> has = source -> at < source.length * 8 && bitAt(source.array, at);
            boolean first = has.test(sources.get(0));
            long others = sources.stream().skip(1).filter(has).count();
            long all = others + (first ? 1 : 0);
            Bits.set(
                    expected,
                    bit,
                    switch (operation) {
                        case AND -> all == sources.size();
                        case OR -> all > 0;
                        case XOR -> all % 2 == 1;
                        case NOT -> !first;
                        case DIFF -> first && others == 0;
                        case DIFF1 -> !first && others > 0;
                        case ANDOR -> first && others > 0;
                        case ONE -> all == 1;
                    });
        }
        assertThat(result).isEqualTo(expected);
    }

    @Property(seed = "1", tries = 1000)
    void aFieldHoldsItsBitsAndAddsAsBigIntegersDo(
            @ForAll long seed, @ForAll boolean signed, @ForAll long increment, @ForAll BitField.Overflow overflow) {
        Random random = new Random(seed);
        BitField field = new BitField(signed, 1 + random.nextInt(signed ? 64 : 63), random.nextInt(20));
        byte[] before = randomBytes(random, 12);
        BigInteger span = BigInteger.ONE.shiftLeft(field.width());
        BigInteger min = signed ? span.shiftRight(1).negate() : BigInteger.ZERO;
        BigInteger raw = new BigInteger(1, before).shiftRight((int) (96 - field.offset() - field.width()));
        BigInteger value = raw.subtract(min).mod(span).add(min);
        BigInteger sum = value.add(BigInteger.valueOf(increment));
        BigInteger clamped = sum.max(min).min(min.add(span).subtract(BigInteger.ONE));
        long wrapped = sum.subtract(min).mod(span).add(min).longValueExact();

        assertThat(field.read(before, 12)).isEqualTo(value.longValueExact());
        assertThat(field.add(value.longValueExact(), increment, overflow))
                .isEqualTo(
                        switch (overflow) {
                            case WRAP -> OptionalLong.of(wrapped);
                            case SAT -> OptionalLong.of(clamped.longValueExact());
                            case FAIL -> sum.equals(clamped) ? OptionalLong.of(wrapped) : OptionalLong.empty();
                        });

        byte[] after = before.clone();
        field.write(after, wrapped);
        assertThat(field.read(after, 12)).isEqualTo(wrapped);
        field.write(after, value.longValueExact());
        assertThat(after).isEqualTo(before);
    }

    private static boolean bitAt(byte[] bytes, long bit) {
        return (bytes[(int) (bit / 8)] >> (7 - bit % 8) & 1) == 1;
    }

    /** Long runs of zeros or of ones, which a search skips in blocks, or else noise. */
    private static byte[] runsWithStrayBits(Random random) {
        byte[] bytes = randomBytes(random, 1 + random.nextInt(random.nextBoolean() ? 20 : 10_000));
        if (random.nextInt(4) > 0) {
            Arrays.fill(bytes, (byte) (random.nextBoolean() ? 0 : 0xFF));
            random.ints(random.nextInt(3), 0, bytes.length).forEach(at -> bytes[at] ^= (byte) (1 << random.nextInt(8)));
        }
        return bytes;
    }

    private static byte[] randomBytes(Random random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
