package dev.understudy.engine.internal.data;

import static dev.understudy.engine.internal.data.VectorApi.CARRY;
import static dev.understudy.engine.internal.data.VectorApi.LOAD;
import static dev.understudy.engine.internal.data.VectorApi.STORE;
import static dev.understudy.engine.internal.data.VectorApi.SUM;
import static dev.understudy.engine.internal.data.VectorApi.WIDTH;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Counts bits with vectors, by the method of Harley and Seal, since JDK 17's vectors cannot count their own. Each bit
 * position has a small counter, whose digits lie in four vectors. Input is added to the counters, and only the bits that
 * overflow them, one for 16, are counted a word at a time.
 */
final class VectorCount {
    /** Counted in one go, so that its overflow stays in the first-level cache. */
    static final int BLOCK = 32 * 1024;

    private static final int DIGITS = 4;

    /** Enough for the JIT to have finished with counting by words too. */
    private static final int WINS_NEEDED = 5000;

    private static final long MOST_WARM_UP_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final AtomicBoolean ASKED = new AtomicBoolean();
    private static volatile boolean faster;

    /** A handle that is no constant keeps {@link #add} from being inlined into a caller, where it would be too large. */
    private static volatile MethodHandle adder = findAdd();

    private VectorCount() {}

    /**
     * Whether this JVM has been seen to count faster here than by words. Until the JIT has compiled them, vectors are a
     * hundred times slower, so the first call starts a thread that runs them until they win.
     */
    static boolean isFaster() {
        // These words are how HotSpot says that its optimising compiler is switched off.
        if (!ASKED.getAndSet(true)
                && !System.getProperty("java.vm.info", "").matches(".*(interpreted|emulated-client).*")) {
            Thread thread = new Thread(VectorCount::warmUp, "understudy-vectors");
            thread.setDaemon(true);
            thread.start();
        }
        return faster;
    }

    /** The set bits in {@code [from, to)}, which must be whole blocks. */
    static long count(byte[] bytes, int from, int to) {
        byte[] digits = new byte[DIGITS * WIDTH];
        byte[] overflow = new byte[BLOCK / 4];
        long count = 0;
        try {
            for (int start = from; start < to; start += BLOCK) {
                adder.invokeExact((Object) bytes, start, BLOCK, (Object) digits, 0, (Object) overflow);
                adder.invokeExact((Object) overflow, 0, BLOCK / 4, (Object) digits, 2 * WIDTH, (Object) overflow);
                count += 16L * Bits.countByWords(overflow, 0, BLOCK / 16);
            }
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable checked) {
            throw new IllegalStateException(checked);
        }
        for (int digit = 0; digit < DIGITS; digit++) {
            count += (long) Bits.countByWords(digits, digit * WIDTH, (digit + 1) * WIDTH) << digit;
        }
        return count;
    }

    /**
     * Adds the input to the two digits at an index, and writes one vector of overflow for each four of input. It calls no
     * method of ours and adds only two digits, since the JIT would not inline more, and would put the vectors on the heap.
     */
    @SuppressWarnings("UnusedMethod") // It is called through its handle.
    private static void add(Object input, int from, int length, Object digits, int at, Object overflow)
            throws Throwable {
        Object ones = (Object) LOAD.invokeExact(digits, at);
        Object twos = (Object) LOAD.invokeExact(digits, at + WIDTH);
        for (int out = 0; out < length / 4; out += WIDTH) {
            int in = from + 4 * out;
            Object a = (Object) LOAD.invokeExact(input, in);
            Object b = (Object) LOAD.invokeExact(input, in + WIDTH);
            Object first = (Object) CARRY.invokeExact(a, b, ones);
            ones = (Object) SUM.invokeExact(a, b, ones);
            Object c = (Object) LOAD.invokeExact(input, in + 2 * WIDTH);
            Object d = (Object) LOAD.invokeExact(input, in + 3 * WIDTH);
            Object second = (Object) CARRY.invokeExact(c, d, ones);
            ones = (Object) SUM.invokeExact(c, d, ones);
            STORE.invokeExact((Object) CARRY.invokeExact(first, second, twos), overflow, out);
            twos = (Object) SUM.invokeExact(first, second, twos);
        }
        STORE.invokeExact(ones, digits, at);
        STORE.invokeExact(twos, digits, at + WIDTH);
    }

    private static MethodHandle findAdd() {
        try {
            return MethodHandles.lookup()
                    .findStatic(
                            VectorCount.class,
                            "add",
                            MethodType.methodType(
                                    void.class,
                                    Object.class,
                                    int.class,
                                    int.class,
                                    Object.class,
                                    int.class,
                                    Object.class));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("no method add", e);
        }
    }

    private static void warmUp() {
        int wins = 0;
        byte[] sample = new byte[4 * BLOCK];
        long byVectors = Long.MAX_VALUE;
        long byWords = Long.MAX_VALUE;
        try {
            for (long start = System.nanoTime(), now = start; !faster && now - start < MOST_WARM_UP_NANOS; ) {
                long before = now;
                long difference = count(sample, 0, sample.length);
                long between = System.nanoTime();
                difference -= Bits.countByWords(sample, 0, sample.length);
                now = System.nanoTime();
                byVectors = Math.min(byVectors, between - before);
                byWords = Math.min(byWords, now - between);
                wins = byVectors < byWords && difference == 0 ? wins + 1 : 0;
                faster = wins == WINS_NEEDED;
            }
        } catch (LinkageError noVectors) {
            // Counting by words goes on.
        }
    }
}
