package dev.understudy.engine.internal.data.hyperloglog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The twin is an array with one int for each register. Fixtures check the hash and the exact counts. */
class HyperLogLogTest {
    private static final int REGISTERS = 16384;
    private static final long[] SPARSE_LIMITS = {0, 200, 3000, Long.MAX_VALUE};

    @Property(seed = "1", tries = 30)
    void addingAgreesWithAnArrayOfRanks(@ForAll long seed) {
        Random random = new Random(seed);
        long limit = SPARSE_LIMITS[random.nextInt(SPARSE_LIMITS.length)];
        HyperLogLog sketch = HyperLogLog.empty();
        int[] model = new int[REGISTERS];
        for (int round = 0; round < 4; round++) {
            for (int step = random.nextInt(600); step > 0; step--) {
                byte[] element = new byte[random.nextInt(20)];
                random.nextBytes(element);
                assertThat(sketch.add(element, limit)).isEqualTo(add(model, element));
            }
            assertHolds(sketch, model);
        }
    }

    /** Real hashes seldom give neighbours one rank, or any register a high one, so here the ranks are made up. */
    @Property(seed = "1", tries = 30)
    void mergingKeepsTheHigherRankOfEachRegister(@ForAll long seed) {
        Random random = new Random(seed);
        long limit = SPARSE_LIMITS[random.nextInt(SPARSE_LIMITS.length)];
        HyperLogLog sketch = HyperLogLog.empty();
        int[] model = new int[REGISTERS];
        for (int round = 0; round < 4; round++) {
            Registers other = new Registers();
            int highest = new int[] {2, 32, 51}[random.nextInt(3)];
            for (int step = 0; step < 150; step++) {
                int register = Math.floorMod(random.nextInt(-100, 100), REGISTERS);
                int rank = 1 + random.nextInt(highest);
                other.raise(register, rank);
                model[register] = Math.max(model[register], rank);
            }
            sketch.addAll(other, limit);
            assertHolds(sketch, model);
        }
    }

    @Property(seed = "1", tries = 20)
    void theCountIsNearTheNumberOfDistinctElements(@ForAll long seed) {
        Random random = new Random(seed);
        int distinct = 1 << random.nextInt(18);
        HyperLogLog sketch = HyperLogLog.empty();
        byte[] element = new byte[16];
        for (int i = 0; i < distinct; i++) {
            random.nextBytes(element);
            sketch.add(element, 3000);
        }
        sketch.forgetCount();

        // The standard error is 0.81%.
        assertThat((double) sketch.count()).isCloseTo(distinct, within(1 + distinct * 0.03));
    }

    private static boolean add(int[] model, byte[] element) {
        long hash = Murmur.hash(element);
        int register = Math.floorMod(hash, REGISTERS);
        int rank = 1;
        for (int bit = 14; bit < 64 && (hash >> bit & 1) == 0; bit++) {
            rank++;
        }
        boolean raised = rank > model[register];
        model[register] = Math.max(model[register], rank);
        return raised;
    }

    private static void assertHolds(HyperLogLog sketch, int[] model) {
        byte[] body = Arrays.copyOfRange(sketch.bytes(), 16, sketch.bytes().length);
        assertThat(sketch.isDense() ? decodeDense(body) : decodeSparse(body)).isEqualTo(model);

        Registers read = new Registers();
        sketch.mergeInto(read);
        assertThat(IntStream.range(0, REGISTERS).map(read::get).toArray()).isEqualTo(model);

        sketch.forgetCount();
        assertThat(sketch.count()).isEqualTo(read.estimate());
    }

    private static int[] decodeDense(byte[] body) {
        int[] ranks = new int[REGISTERS];
        BitSet.valueOf(body).stream().forEach(bit -> ranks[bit / 6] += 1 << (bit % 6));
        return ranks;
    }

    private static int[] decodeSparse(byte[] body) {
        IntStream.Builder ranks = IntStream.builder();
        int at = 0;
        while (at < body.length) {
            int tag = body[at++] & 0xFF;
            int rank = tag < 128 ? 0 : (tag - 128) / 4 + 1;
            int repeats = tag < 64 ? tag : tag < 128 ? (tag - 64) * 256 + (body[at++] & 0xFF) : tag % 4;
            IntStream.rangeClosed(0, repeats).forEach(unused -> ranks.add(rank));
        }
        return ranks.build().toArray();
    }
}
