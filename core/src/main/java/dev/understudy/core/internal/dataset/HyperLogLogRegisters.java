package dev.understudy.core.internal.dataset;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The string in which Redis keeps a HyperLogLog: "HYLL", an encoding, three unused bytes, a cached count and the
 * registers. The cache and the encoding depend on which commands came in what order, so only the registers are data.
 */
final class HyperLogLogRegisters {
    private static final int HEADER = 16;
    private static final int REGISTERS = 16384;
    private static final int DENSE_LENGTH = HEADER + REGISTERS * 6 / 8;

    private HyperLogLogRegisters() {}

    /** Whether both are well-formed HyperLogLogs of the same elements. */
    static boolean sameRegisters(Reply one, Reply other) {
        byte[] registers = registers(one);
        return registers != null && Arrays.equals(registers, registers(other));
    }

    private static byte @Nullable [] registers(Reply reply) {
        if (!(reply instanceof Reply.Bulk bulk) || bulk.bytes().length < HEADER) {
            return null;
        }
        byte[] string = bulk.bytes();
        return switch (Ascii.text(Arrays.copyOf(string, 5))) {
            case "HYLL\0" -> string.length == DENSE_LENGTH ? dense(string) : null;
            case "HYLL\1" -> sparse(string);
            default -> null;
        };
    }

    /** Six bits a register, the lowest bit first. */
    private static byte[] dense(byte[] string) {
        BitSet bits = BitSet.valueOf(Arrays.copyOfRange(string, HEADER, string.length));
        byte[] registers = new byte[REGISTERS];
        bits.stream().forEach(bit -> registers[bit / 6] |= (byte) (1 << (bit % 6)));
        return registers;
    }

    /** Runs: {@code 00nnnnnn} and {@code 01nnnnnn nnnnnnnn} are n+1 zeros, {@code 1vvvvvnn} is v+1, n+1 times. */
    private static byte @Nullable [] sparse(byte[] string) {
        byte[] registers = new byte[REGISTERS];
        int filled = 0;
        int position = HEADER;
        while (position < string.length) {
            int code = string[position++] & 0xff;
            int run = code >= 0x80 ? code & 3 : code & 0x3f;
            if (code >> 6 == 1) {
                run = position < string.length ? run << 8 | (string[position++] & 0xff) : REGISTERS;
            }
            int end = filled + run + 1;
            if (end > REGISTERS) {
                return null;
            }
            Arrays.fill(registers, filled, end, (byte) (code >= 0x80 ? (code >> 2 & 0x1f) + 1 : 0));
            filled = end;
        }
        return filled == REGISTERS ? registers : null;
    }
}
