package dev.understudy.engine.internal.lua;

import dev.understudy.resp.internal.Ascii;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A string that a library function is building. It cannot outgrow the memory limit of scripts. */
final class LuaBuffer {
    private static final int LARGEST_ARRAY = Integer.MAX_VALUE - 8;

    private final long limit;
    private byte[] bytes = new byte[64];
    private int size;

    LuaBuffer(LuaStack stack) {
        limit = Math.min(stack.memoryLimit(), LARGEST_ARRAY);
    }

    int size() {
        return size;
    }

    LuaBuffer add(int b) {
        makeRoom(1);
        bytes[size++] = (byte) b;
        return this;
    }

    LuaBuffer add(String text) {
        return add(Ascii.bytes(text));
    }

    LuaBuffer add(byte[] more) {
        return add(more, 0, more.length);
    }

    LuaBuffer add(byte[] more, int from, int to) {
        makeRoom(to - from);
        System.arraycopy(more, from, bytes, size, to - from);
        size += to - from;
        return this;
    }

    /** Adds the low bytes of an integer. Beyond the eighth they are zero. */
    LuaBuffer add(long value, int width, ByteOrder order) {
        for (int i = 0; i < width; i++) {
            int place = order == ByteOrder.BIG_ENDIAN ? width - 1 - i : i;
            add(place < Long.BYTES ? (int) (value >>> (Byte.SIZE * place)) : 0);
        }
        return this;
    }

    byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void makeRoom(int more) {
        long needed = (long) size + more;
        if (needed > bytes.length) {
            if (needed > limit) {
                throw LuaError.located("the result would be longer than 'lua-memory-limit' (" + limit + " bytes)");
            }
            bytes = Arrays.copyOf(bytes, (int) Math.min(limit, Math.max(needed, 2L * size)));
        }
    }
}
