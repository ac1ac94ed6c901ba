package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.ByteReader;

/** Reads MessagePack values and pushes them. */
final class MessagePackReader {
    private final LuaStack stack;
    private final ByteReader input;

    MessagePackReader(LuaStack stack, ByteReader input) {
        this.stack = stack;
        this.input = input;
    }

    void read() {
        if (!stack.reserve(1)) {
            throw LuaError.located(
                    "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
        }
        int tag = (int) unsigned(1);
        switch (tag) {
            case 0xc0 -> stack.pushNil();
            case 0xc2, 0xc3 -> stack.push(tag == 0xc3);
            case 0xca -> stack.push(Float.intBitsToFloat((int) unsigned(Float.BYTES)));
            case 0xcb -> stack.push(Double.longBitsToDouble(unsigned(Double.BYTES)));
            // As in Redis, an unsigned 64-bit integer with its top bit set comes out negative.
            case 0xcc, 0xcd, 0xce, 0xcf -> stack.push((double) unsigned(1 << (tag - 0xcc)));
            case 0xd0, 0xd1, 0xd2, 0xd3 -> stack.push((double) signed(1 << (tag - 0xd0)));
            case 0xd9, 0xda, 0xdb -> string(unsigned(1 << (tag - 0xd9)));
            case 0xdc, 0xdd -> array(unsigned(2 << (tag - 0xdc)));
            case 0xde, 0xdf -> map(unsigned(2 << (tag - 0xde)));
            default -> shortForm(tag);
        }
    }

    /** These tags hold a value or a length themselves. */
    private void shortForm(int tag) {
        if (tag < 0x80 || tag >= 0xe0) {
            stack.push((byte) tag);
        } else if (tag < 0x90) {
            map(tag & 0x0f);
        } else if (tag < 0xa0) {
            array(tag & 0x0f);
        } else if (tag < 0xc0) {
            string(tag & 0x1f);
        } else {
            throw LuaError.located("Bad data format in input.");
        }
    }

    private void string(long length) {
        need(length);
        stack.push(input.take(length));
    }

    private void array(long length) {
        stack.pushTable();
        for (int i = 0; i < length; i++) {
            read();
            stack.setElement(i + 1);
        }
    }

    private void map(long size) {
        stack.pushTable();
        for (int i = 0; i < size; i++) {
            read();
            read();
            stack.setEntry();
        }
    }

    private long signed(int width) {
        int unusedBits = Long.SIZE - Byte.SIZE * width;
        return unsigned(width) << unusedBits >> unusedBits;
    }

    private long unsigned(int width) {
        need(width);
        return input.bigEndian(width);
    }

    private void need(long length) {
        if (length > input.remaining()) {
            throw LuaError.located("Missing bytes in input.");
        }
    }
}
