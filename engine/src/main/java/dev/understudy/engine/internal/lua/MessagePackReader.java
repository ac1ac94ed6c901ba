package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.ByteReader;
import dev.understudy.engine.internal.data.MalformedException;

/** Reads MessagePack values and pushes them. Input that ends early throws {@link MalformedException}. */
record MessagePackReader(LuaStack stack, ByteReader input) {

    void read() {
        if (!stack.reserve(1)) {
            throw LuaError.located(
                    "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
        }
        int tag = input.next();
        switch (tag) {
            case 0xc0 -> stack.pushNil();
            case 0xc2, 0xc3 -> stack.push(tag == 0xc3);
            case 0xca -> stack.push(Float.intBitsToFloat((int) input.bigEndian(Float.BYTES)));
            case 0xcb -> stack.push(Double.longBitsToDouble(input.bigEndian(Double.BYTES)));
            // As in Redis, an unsigned 64-bit integer with its top bit set comes out negative.
            case 0xcc, 0xcd, 0xce, 0xcf -> stack.push((double) input.bigEndian(1 << (tag - 0xcc)));
            case 0xd0, 0xd1, 0xd2, 0xd3 -> stack.push((double) signed(1 << (tag - 0xd0)));
            case 0xd9, 0xda, 0xdb -> stack.push(input.take(input.bigEndian(1 << (tag - 0xd9))));
            case 0xdc, 0xdd -> array(input.bigEndian(2 << (tag - 0xdc)));
            case 0xde, 0xdf -> map(input.bigEndian(2 << (tag - 0xde)));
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
            stack.push(input.take(tag & 0x1f));
        } else {
            throw LuaError.located("Bad data format in input.");
        }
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
        return input.bigEndian(width) << unusedBits >> unusedBits;
    }
}
