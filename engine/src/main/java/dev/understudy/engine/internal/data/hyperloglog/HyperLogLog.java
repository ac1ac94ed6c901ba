package dev.understudy.engine.internal.data.hyperloglog;

import dev.understudy.engine.internal.data.ByteWriter;
import dev.understudy.engine.internal.data.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A HyperLogLog as the string that Redis stores. A method that meets corrupt runs throws {@link MalformedException}.
 *
 * <pre>
 * "HYLL" | 0 dense, 1 sparse | 3 unused bytes | last count: 8 bytes, lowest first, top bit set if stale | registers
 * </pre>
 *
 * Dense registers take six bits each, from the low bits of a byte up. For sparse ones see {@link SparseRuns}.
 */
public final class HyperLogLog {
    static final int HEADER_SIZE = 16;

    private static final byte[] MAGIC = {'H', 'Y', 'L', 'L'};
    private static final int FORMAT_OFFSET = 4;
    private static final int COUNT_OFFSET = 8;
    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;
    private static final int REGISTER_BITS = 6;
    private static final int REGISTER_MASK = (1 << REGISTER_BITS) - 1;
    private static final int DENSE_SIZE = HEADER_SIZE + Registers.COUNT * REGISTER_BITS / 8;

    private byte[] bytes;

    private HyperLogLog(byte[] bytes) {
        this.bytes = bytes;
    }

    public static HyperLogLog empty() {
        ByteWriter out = new ByteWriter();
        out.writeBytes(MAGIC);
        out.littleEndian(SPARSE, COUNT_OFFSET - FORMAT_OFFSET);
        out.littleEndian(0, Long.BYTES);
        SparseRuns.write(out, 0, Registers.COUNT);
        return new HyperLogLog(out.toByteArray());
    }

    /** Takes over the array, or returns null if its header is not a HyperLogLog's. */
    public static @Nullable HyperLogLog wrap(byte[] bytes) {
        boolean valid = bytes.length >= HEADER_SIZE
                && Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)
                && (bytes[FORMAT_OFFSET] == SPARSE || (bytes[FORMAT_OFFSET] == DENSE && bytes.length == DENSE_SIZE));
        return valid ? new HyperLogLog(bytes) : null;
    }

    /** The string, with no copy. A change may edit this array or replace it. */
    public byte[] bytes() {
        return bytes;
    }

    public boolean isDense() {
        return bytes[FORMAT_OFFSET] == DENSE;
    }

    /** Returns whether a register changed. The format turns dense if the string would outgrow {@code maxSparseSize}. */
    public boolean add(byte[] element, long maxSparseSize) {
        long hash = Murmur.hash(element);
        int rank = Long.numberOfTrailingZeros(hash >>> Registers.INDEX_BITS | 1L << Registers.RANK_BITS) + 1;
        return raise((int) hash & (Registers.COUNT - 1), rank, maxSparseSize);
    }

    public void addAll(Registers registers, long maxSparseSize) {
        for (int i = 0; i < Registers.COUNT; i++) {
            if (registers.get(i) > 0) {
                raise(i, registers.get(i), maxSparseSize);
            }
        }
        forgetCount();
    }

    /** Raises the registers to the ranks held here. */
    public void mergeInto(Registers registers) {
        if (!isDense()) {
            new SparseRuns(bytes).mergeInto(registers);
            return;
        }
        for (int i = 0; i < Registers.COUNT; i++) {
            registers.raise(i, denseRank(i));
        }
    }

    public boolean remembersCount() {
        return rememberedCount() >= 0;
    }

    public void forgetCount() {
        Words.set(bytes, COUNT_OFFSET, rememberedCount() | Long.MIN_VALUE);
    }

    /** The estimate. The header remembers it until the next change. */
    public long count() {
        if (!remembersCount()) {
            Words.set(bytes, COUNT_OFFSET, (isDense() ? registers() : new SparseRuns(bytes).toCount()).estimate());
        }
        return rememberedCount();
    }

    public void makeDense() {
        if (isDense()) {
            return;
        }
        Registers registers = registers();
        bytes = Arrays.copyOf(Arrays.copyOf(bytes, HEADER_SIZE), DENSE_SIZE);
        bytes[FORMAT_OFFSET] = DENSE;
        for (int i = 0; i < Registers.COUNT; i++) {
            raiseDense(i, registers.get(i));
        }
    }

    /** Turns dense, and gives the registers without the header. It refuses all the damage that a count does. */
    public byte[] denseRegisters() {
        forgetCount();
        count();
        makeDense();
        return Arrays.copyOfRange(bytes, HEADER_SIZE, DENSE_SIZE);
    }

    private boolean raise(int register, int rank, long maxSparseSize) {
        if (!isDense() && rank <= SparseRuns.MAX_RANK) {
            SparseRuns runs = new SparseRuns(bytes);
            if (runs.seek(register) >= rank) {
                return false;
            }
            byte[] edited = runs.with(register, rank, maxSparseSize);
            if (edited != null) {
                bytes = edited;
                return true;
            }
        }
        makeDense();
        return raiseDense(register, rank);
    }

    private int denseRank(int register) {
        int bit = register * REGISTER_BITS;
        int at = HEADER_SIZE + bit / 8;
        int pair = (bytes[at] & 0xFF) | (at + 1 < DENSE_SIZE ? bytes[at + 1] << 8 : 0);
        return (pair >> (bit % 8)) & REGISTER_MASK;
    }

    private boolean raiseDense(int register, int rank) {
        int old = denseRank(register);
        if (rank <= old) {
            return false;
        }
        int bit = register * REGISTER_BITS;
        int at = HEADER_SIZE + bit / 8;
        int flipped = (old ^ rank) << (bit % 8);
        bytes[at] ^= (byte) flipped;
        if (flipped > 0xFF) {
            bytes[at + 1] ^= (byte) (flipped >> 8);
        }
        return true;
    }

    private Registers registers() {
        Registers registers = new Registers();
        mergeInto(registers);
        return registers;
    }

    private long rememberedCount() {
        return Words.get(bytes, COUNT_OFFSET);
    }
}
