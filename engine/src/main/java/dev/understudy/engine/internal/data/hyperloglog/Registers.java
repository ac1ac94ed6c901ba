package dev.understudy.engine.internal.data.hyperloglog;

/**
 * The registers of a HyperLogLog, unpacked. Each holds the highest rank among the hashes that chose it, where a rank is
 * one more than the number of trailing zeros.
 */
public final class Registers {
    static final int INDEX_BITS = 14;
    static final int COUNT = 1 << INDEX_BITS;
    static final int RANK_BITS = Long.SIZE - INDEX_BITS;

    private static final double ALPHA = 0.5 / Math.log(2);

    private final byte[] ranks = new byte[COUNT];

    int get(int index) {
        return ranks[index];
    }

    void raise(int index, int rank) {
        ranks[index] = (byte) Math.max(ranks[index], rank);
    }

    /** The improved estimator of Otmar Ertl's "New cardinality estimation algorithms for HyperLogLog sketches". */
    public long estimate() {
        double[] histogram = new double[Long.SIZE];
        for (byte rank : ranks) {
            histogram[rank]++;
        }
        double denominator = COUNT * tau(1 - histogram[RANK_BITS + 1] / COUNT);
        for (int rank = RANK_BITS; rank >= 1; rank--) {
            denominator = (denominator + histogram[rank]) / 2;
        }
        denominator += COUNT * sigma(histogram[0] / COUNT);
        double estimate = ALPHA * COUNT * COUNT / denominator;
        return estimate < 0x1p63 ? Math.round(estimate) : Long.MIN_VALUE; // Only forged registers overflow, as in C.
    }

    /** Corrects for empty registers: x + Σ x^(2^k) · 2^(k-1). */
    private static double sigma(double x) {
        if (x == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = x;
        double power = x * x;
        for (double weight = 1; sum + power * weight != sum; weight *= 2) {
            sum += power * weight;
            power *= power;
        }
        return sum;
    }

    /** Corrects for full registers: (1 - x - Σ (1 - x^(2^-k))² · 2^-k) / 3. */
    private static double tau(double x) {
        if (x == 0 || x == 1) {
            return 0;
        }
        double sum = 1 - x;
        double root = x;
        double before = Double.NaN;
        for (double weight = 0.5; sum != before; weight /= 2) {
            before = sum;
            root = Math.sqrt(root);
            sum -= (1 - root) * (1 - root) * weight;
        }
        return sum / 3;
    }
}
