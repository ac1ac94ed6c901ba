package dev.understudy.engine.internal.lua;

import java.nio.ByteOrder;

/** Writes Lua values as MessagePack, each in its shortest form. What has no such form is written as nil. */
final class MessagePackWriter {
    /** A table deeper than this is written as nil, which is what ends a cycle. */
    private static final int MAX_DEPTH = 16;

    private final LuaStack stack;
    private final LuaBuffer out;

    MessagePackWriter(LuaStack stack) {
        this.stack = stack;
        this.out = new LuaBuffer(stack);
    }

    /** Writes this many values from the bottom of the stack. */
    byte[] write(int count) {
        for (int index = 1; index <= count; index++) {
            stack.pushCopy(index);
            value(0);
        }
        return out.toBytes();
    }

    /** Writes and pops the top value. */
    private void value(int depth) {
        LuaType type = stack.type(-1);
        switch (type == LuaType.TABLE && depth == MAX_DEPTH ? LuaType.NIL : type) {
            case STRING -> string(stack.toBytes(-1));
            case NUMBER -> number(stack.toNumber(-1));
            case BOOLEAN -> out.add(stack.toBoolean(-1) ? 0xc3 : 0xc2);
            case TABLE -> table(stack.top(), depth + 1);
            default -> out.add(0xc0);
        }
        stack.pop(1);
    }

    private void string(byte[] bytes) {
        if (bytes.length >= 32 && bytes.length <= 0xff) {
            tagged(0xd9, bytes.length, 1);
        } else {
            header(bytes.length, 32, 0xa0, 0xda);
        }
        out.add(bytes);
    }

    private void number(double number) {
        if (number == Math.rint(number) && number >= -0x1p63 && number < 0x1p63) {
            integer((long) number);
        } else if ((float) number == number) {
            tagged(0xca, Float.floatToRawIntBits((float) number), Float.BYTES);
        } else {
            tagged(0xcb, Double.doubleToRawLongBits(number), Double.BYTES);
        }
    }

    private void integer(long value) {
        if (value >= -32 && value <= 127) {
            out.add((int) value);
            return;
        }
        int bits = value < 0 ? 65 - Long.numberOfLeadingZeros(~value) : 64 - Long.numberOfLeadingZeros(value);
        int size = bits <= 8 ? 0 : bits <= 16 ? 1 : bits <= 32 ? 2 : 3;
        tagged((value < 0 ? 0xd0 : 0xcc) + size, value, 1 << size);
    }

    /** A table is an array if its keys are exactly 1 to n. */
    private void table(int table, int depth) {
        if (!stack.reserve(3)) {
            throw LuaError.located("stack overflow");
        }
        int count = 0;
        double highest = 0;
        for (stack.pushNil(); stack.next(table); stack.pop(1)) {
            double key = stack.type(-2) == LuaType.NUMBER ? stack.toNumber(-2) : 0;
            highest = Math.max(highest, key >= 1 && key == Math.rint(key) ? key : Double.POSITIVE_INFINITY);
            count++;
        }
        if (highest == count) {
            header(count, 16, 0x90, 0xdc);
            for (int position = 1; position <= count; position++) {
                stack.pushElement(table, position);
                value(depth);
            }
        } else {
            header(count, 16, 0x80, 0xde);
            for (stack.pushNil(); stack.next(table); value(depth)) {
                stack.pushCopy(-2);
                value(depth);
            }
        }
    }

    /** A short length goes in the tag. A longer one follows the wide tag in two bytes, or the next tag in four. */
    private void header(int length, int shortLimit, int shortTag, int wideTag) {
        if (length < shortLimit) {
            out.add(shortTag | length);
        } else if (length <= 0xffff) {
            tagged(wideTag, length, 2);
        } else {
            tagged(wideTag + 1, length, 4);
        }
    }

    private void tagged(int tag, long value, int width) {
        out.add(tag).add(value, width, ByteOrder.BIG_ENDIAN);
    }
}
