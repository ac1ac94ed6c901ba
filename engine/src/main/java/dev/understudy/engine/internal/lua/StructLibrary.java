package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.lua.StructFormat.Field;
import dev.understudy.engine.internal.lua.StructFormat.FieldType;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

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
        String format = LuaArguments.text(stack, 1);
        LuaBuffer out = new LuaBuffer(stack);
        stack.pushNil(); // Redis calls the first missing value nil.
        PrimitiveIterator.OfInt positions =
                IntStream.range(2, Integer.MAX_VALUE).iterator();
        StructFormat.layOut(format, 0, false, field -> {
            out.add(new byte[(int) field.offset() - out.size()]);
            switch (field.type()) {
                case DIRECTIVE, PADDING -> out.add(new byte[field.size()]);
                case ZERO_TERMINATED ->
                    out.add(LuaArguments.bytes(stack, positions.nextInt())).add(0);
                case CHARS -> {
                    int position = positions.nextInt();
                    byte[] bytes = LuaArguments.bytes(stack, position);
                    // Redis blames the argument after the one at fault.
                    LuaArguments.require(bytes.length >= field.size(), position + 1, "string too short");
                    out.add(bytes, 0, field.size() == 0 ? bytes.length : field.size());
                }
                default ->
                    out.add(bits(field, LuaArguments.number(stack, positions.nextInt())), field.size(), field.order());
            }
            return out.size() - (int) field.offset();
        });
        stack.push(out.toBytes());
        return 1;
    }

    /** struct.unpack(format, bytes [, position]), which returns the values and then the position after them. */
    private static int unpack(LuaStack stack) {
        String format = LuaArguments.text(stack, 1);
        byte[] data = LuaArguments.bytes(stack, 2);
        long start = LuaArguments.integer(stack, 3, 1) - 1;
        LuaArguments.require(start != -1, 3, "offset must be 1 or greater");
        stack.setTop(0);
        long end = StructFormat.layOut(format, start, false, field -> unpackField(stack, field, data));
        stack.push((double) (end + 1));
        return stack.top();
    }

    /** struct.size(format) */
    private static int size(LuaStack stack) {
        stack.push((double) StructFormat.layOut(LuaArguments.text(stack, 1), 0, true, field -> {
            LuaArguments.require(field.type() != FieldType.ZERO_TERMINATED, 1, "option 's' has no fixed size");
            LuaArguments.require(
                    field.type() != FieldType.CHARS || field.size() > 0, 1, "option 'c0' has no fixed size");
            return field.size();
        }));
        return 1;
    }

    /** Pushes a field's value, and returns how many bytes it took. */
    private static int unpackField(LuaStack stack, Field field, byte[] data) {
        LuaArguments.require(field.offset() >= 0 && field.offset() <= data.length - field.size(), 2, TOO_SHORT);
        if (!stack.reserve(2)) {
            throw LuaError.located("stack overflow (too many results)");
        }
        int offset = (int) field.offset();
        switch (field.type()) {
            case DIRECTIVE, PADDING -> {}
            case ZERO_TERMINATED -> {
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
            case CHARS -> {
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
        long length = Doubles.toUnsigned(stack.toNumber(-1));
        LuaArguments.require(length >= 0 && length <= available, 2, TOO_SHORT);
        stack.pop(1);
        return (int) length;
    }

    private static long bits(Field field, double number) {
        if (field.type() == FieldType.FLOAT) {
            return field.size() == Float.BYTES
                    ? Float.floatToRawIntBits((float) number)
                    : Double.doubleToRawLongBits(number);
        }
        return Doubles.toUnsigned(number);
    }

    private static double number(Field field, byte[] data, int offset) {
        int size = field.size();
        long bits = 0;
        for (int i = 0; i < size; i++) {
            bits = bits << Byte.SIZE
                    | (data[offset + (field.order() == ByteOrder.BIG_ENDIAN ? i : size - 1 - i)] & 0xff);
        }
        // The shift wraps beyond eight bytes, as in Redis: an i9 is negative if any but its lowest seven bits is set.
        long signBits = -1L << (Byte.SIZE * size - 1);
        return switch (field.type()) {
            case FLOAT -> size == Float.BYTES ? Float.intBitsToFloat((int) bits) : Double.longBitsToDouble(bits);
            case SIGNED -> (double) ((bits & signBits) == 0 ? bits : bits | signBits);
            default -> bits >= 0 ? (double) bits : 2.0 * (bits >>> 1 | (bits & 1));
        };
    }
}
