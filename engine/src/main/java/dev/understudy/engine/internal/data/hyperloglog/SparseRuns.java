package dev.understudy.engine.internal.data.hyperloglog;

import dev.understudy.engine.internal.data.ByteWriter;
import dev.understudy.engine.internal.data.MalformedException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The sparse format: registers as runs of one rank, after the header.
 *
 * <pre>
 * 00nnnnnn            1 to 64 empty registers
 * 01nnnnnn nnnnnnnn   1 to 16384 empty registers
 * 1rrrrrnn            1 to 4 registers of rank 1 to 32
 * </pre>
 */
final class SparseRuns {
    static final int MAX_RANK = 32;

    private static final int LONG_GAP = 0x40;
    private static final int RANKED = 0x80;
    private static final int MAX_SHORT_GAP = 64;
    private static final int MAX_RANKED_RUN = 4;

    /** Redis joins runs only this many steps from a change. Joining more would give other bytes for the same content. */
    private static final int JOIN_STEPS = 5;

    private final byte[] bytes;
    private int previousOffset = HyperLogLog.HEADER_SIZE;
    private int offset = HyperLogLog.HEADER_SIZE;
    private int firstRegister;

    /** Stands on the first run. */
    SparseRuns(byte[] bytes) {
        this.bytes = bytes;
    }

    static void write(ByteWriter out, int rank, int length) {
        if (length == 0) {
            return;
        }
        if (rank > 0) {
            out.write(ranked(rank, length));
        } else if (length <= MAX_SHORT_GAP) {
            out.write(length - 1);
        } else {
            out.bigEndian(LONG_GAP << 8 | (length - 1), 2);
        }
    }

    /** Moves on to the run that holds this register, and returns its rank. */
    int seek(int register) {
        while (true) {
            MalformedException.require(offset < bytes.length, "the runs cover too few registers");
            int length = length(bytes, offset);
            if (register < firstRegister + length) {
                return rank(bytes[offset]);
            }
            firstRegister += length;
            previousOffset = offset;
            offset += width(bytes[offset]);
        }
    }

    /** A count takes no runs past the last register, which is stricter than {@link #mergeInto}. */
    Registers toCount() {
        Registers registers = new Registers();
        mergeInto(registers);
        MalformedException.require(offset >= bytes.length, "runs follow the last register");
        return registers;
    }

    /** Raises the registers to the ranks held here. As in Redis, a ranked run past the last register ends the string. */
    void mergeInto(Registers registers) {
        while (firstRegister < Registers.COUNT && offset < bytes.length) {
            int rank = rank(bytes[offset]);
            int end = firstRegister + length(bytes, offset);
            for (int i = firstRegister; rank > 0 && i < Math.min(end, Registers.COUNT); i++) {
                registers.raise(i, rank);
            }
            firstRegister = end;
            offset += width(bytes[offset]);
        }
        MalformedException.require(
                firstRegister == Registers.COUNT && (offset >= bytes.length || rank(bytes[offset]) > 0),
                "the runs miscount the registers");
    }

    /** The string with a new rank for the register that was sought, or null if it would grow past the limit. */
    byte @Nullable [] with(int register, int rank, long maxSize) {
        int oldRank = rank(bytes[offset]);
        int before = register - firstRegister;
        int next = Math.min(bytes.length, offset + width(bytes[offset]));
        ByteWriter out = new ByteWriter();
        out.write(bytes, 0, offset);
        write(out, oldRank, before);
        write(out, rank, 1);
        write(out, oldRank, length(bytes, offset) - before - 1);
        out.write(bytes, next, bytes.length - next);
        return out.size() > bytes.length && out.size() > maxSize ? null : joinRuns(out.toByteArray(), previousOffset);
    }

    private static byte[] joinRuns(byte[] bytes, int from) {
        int size = bytes.length;
        int at = from;
        for (int step = 0; step < JOIN_STEPS && at + 1 < size; step++) {
            int rank = rank(bytes[at]);
            int joined = length(bytes, at) + length(bytes, at + 1);
            if (rank > 0 && rank == rank(bytes[at + 1]) && joined <= MAX_RANKED_RUN) {
                bytes[at] = ranked(rank, joined);
                size--;
                System.arraycopy(bytes, at + 2, bytes, at + 1, size - at - 1);
            } else {
                at += width(bytes[at]);
            }
        }
        return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
    }

    private static byte ranked(int rank, int length) {
        return (byte) (RANKED | (rank - 1) << 2 | (length - 1));
    }

    private static int rank(byte tag) {
        return (tag & RANKED) == 0 ? 0 : ((tag >> 2) & 0x1F) + 1;
    }

    private static int width(byte tag) {
        return (tag & (RANKED | LONG_GAP)) == LONG_GAP ? 2 : 1;
    }

    private static int length(byte[] bytes, int at) {
        byte tag = bytes[at];
        if (width(tag) == 2) {
            return ((tag & 0x3F) << 8 | (at + 1 < bytes.length ? bytes[at + 1] & 0xFF : 0)) + 1;
        }
        return (tag & ((tag & RANKED) == 0 ? 0x3F : 0x03)) + 1;
    }
}
