package dev.understudy.engine.internal.lua;

import java.nio.ByteOrder;
import java.util.Arrays;

/** The {@code struct} library, which packs values as a C struct would hold them. */
final class StructLibrary {
    private static final String TOO_SHORT = "data string too short";

    private StructLibrary() {}

    static void push(LuaStack stack) {
        stack.pushTable();
        stack.define("pack", StructLibrary::pack);
        stack.define("unpack", StructLibrary::unpack);
        stack.define("size", StructLibrary::size);
    }

    /** struct.pack(format, value, ...) */
    private static int pack(LuaStack stack) {
        StructFormat field = new StructFormat(Arguments.text(stack, 1));
        Output out = new Output(stack);
        stack.pushNil(); // Redis calls the first missing value nil.
        int argument = 2;
        while (field.next()) {
            out.add(new byte[field.padding(out.size())]);
            switch (field.letter()) {
                case 'x' -> out.add(0);
                case 's' -> out.add(Arguments.bytes(stack, argument++)).add(0);
                case 'c' -> {
                    byte[] bytes = Arguments.bytes(stack, argument++);
                    Arguments.require(bytes.length >= field.size(), argument, "string too short");
                    out.add(bytes, 0, field.size() == 0 ? bytes.length : field.size());
                }
                default -> out.add(bits(field, Arguments.number(stack, argument++)), field.size(), field.order());
            }
        }
        stack.push(out.toBytes());
        return 1;
    }

    /** struct.unpack(format, bytes [, position]), which returns the values and then the position after them. */
    private static int unpack(LuaStack stack) {
        StructFormat field = new StructFormat(Arguments.text(stack, 1));
        byte[] data = Arguments.bytes(stack, 2);
        long offset = Arguments.integer(stack, 3, 1) - 1;
        Arguments.require(offset != -1, 3, "offset must be 1 or greater");
        stack.setTop(0);
        while (field.next()) {
            offset += field.padding(offset);
            Arguments.require(offset >= 0 && offset <= data.length - field.size(), 2, TOO_SHORT);
            if (!stack.reserve(2)) {
                throw LuaError.located("stack overflow (too many results)");
            }
            offset += unpackField(stack, field, data, (int) offset);
        }
        stack.push((double) (offset + 1));
        return stack.top();
    }

    /** struct.size(format) */
    private static int size(LuaStack stack) {
        StructFormat field = new StructFormat(Arguments.text(stack, 1));
        long size = 0;
        while (field.next()) {
            Arguments.require(field.letter() != 's', 1, "option 's' has no fixed size");
            Arguments.require(field.letter() != 'c' || field.size() > 0, 1, "option 'c0' has no fixed size");
            size += field.padding(size) + (long) field.size();
        }
        stack.push((double) size);
        return 1;
    }

    /** Pushes a field's value, and returns how many bytes it took. */
    private static int unpackField(LuaStack stack, StructFormat field, byte[] data, int offset) {
        switch (field.letter()) {
            case 'x' -> {}
            case 's' -> {
                int end = offset;
                while (end < data.length && data[end] != 0) {
                    end++;
                }
                if (end == data.length) {
                    throw LuaError.located("unfinished string in data");
                }
                stack.push(Arrays.copyOfRange(data, offset, end));
                return end - offset + 1;
            }
            case 'c' -> {
                int length = field.size() > 0 ? field.size() : popLength(stack, data.length - offset);
                stack.push(Arrays.copyOfRange(data, offset, offset + length));
                return length;
            }
            default -> stack.push(number(field, data, offset));
        }
        return field.size();
    }

    /** The length of a {@code c0} field is the value before it. */
    private static int popLength(LuaStack stack, int available) {
        if (stack.top() == 0 || !stack.isNumeric(-1)) {
            throw LuaError.located("format 'c0' needs a previous size");
        }
        long length = stack.toInteger(-1);
        Arguments.require(length >= 0 && length <= available, 2, TOO_SHORT);
        stack.pop(1);
        return (int) length;
    }

    private static long bits(StructFormat field, double number) {
        return switch (field.letter()) {
            case 'f' -> Float.floatToRawIntBits((float) number);
            case 'd' -> Double.doubleToRawLongBits(number);
            default ->
                number < 0x1p63 ? (long) number : number >= 0x1p64 ? 0 : (long) (number - 0x1p63) | Long.MIN_VALUE;
        };
    }

    private static double number(StructFormat field, byte[] data, int offset) {
        int size = field.size();
        long bits = 0;
        for (int i = 0; i < size; i++) {
            bits = bits << Byte.SIZE
                    | (data[offset + (field.order() == ByteOrder.BIG_ENDIAN ? i : size - 1 - i)] & 0xff);
        }
        int unusedBits = Math.max(0, Long.SIZE - Byte.SIZE * size);
        return switch (field.letter()) {
            case 'f' -> Float.intBitsToFloat((int) bits);
            case 'd' -> Double.longBitsToDouble(bits);
            case 'b', 'h', 'i', 'l' -> (double) (bits << unusedBits >> unusedBits);
            default -> bits >= 0 ? (double) bits : 2.0 * (bits >>> 1 | (bits & 1));
        };
    }
}
