package dev.understudy.benchmarks.micro;

import dev.understudy.engine.internal.data.BitOperation;
import dev.understudy.engine.internal.data.Bits;
import dev.understudy.engine.internal.keyspace.StringValue;
import java.util.List;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;

/** Each kernel on 1 MiB, beside the loop over single bytes that it replaces. */
public class KernelBenchmark extends Micro {
    private static final int SIZE = 1 << 20;

    private final byte[] noise = new byte[SIZE];
    private final byte[] zeros = new byte[SIZE];
    private final byte[] result = new byte[SIZE];
    private final List<StringValue> sources = List.of(StringValue.frozen(noise), StringValue.frozen(zeros));

    public KernelBenchmark() {
        new Random(1).nextBytes(noise);
    }

    @Benchmark
    public long count() {
        return Bits.count(noise, 0, SIZE * 8L - 1);
    }

    @Benchmark
    public long countByBytes() {
        long count = 0;
        for (byte b : noise) {
            count += Integer.bitCount(b & 0xFF);
        }
        return count;
    }

    @Benchmark
    public long find() {
        return Bits.find(zeros, 0, SIZE * 8L - 1, true);
    }

    @Benchmark
    public int findByBytes() {
        int index = 0;
        while (index < SIZE && zeros[index] == 0) {
            index++;
        }
        return index;
    }

    @Benchmark
    public byte[] and() {
        BitOperation.AND.apply(sources, result);
        return result;
    }

    @Benchmark
    public byte[] andIntoANewArray() {
        byte[] fresh = new byte[SIZE];
        BitOperation.AND.apply(sources, fresh);
        return fresh;
    }
}
