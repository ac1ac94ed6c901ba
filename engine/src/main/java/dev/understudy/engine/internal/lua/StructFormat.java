package dev.understudy.engine.internal.lua;

import java.nio.ByteOrder;

/** Walks a format string of the {@code struct} library, one field at a time. Sizes are those of a 64-bit machine. */
final class StructFormat {
    private static final int MAX_INTEGER_SIZE = 32;
    private static final int NATIVE_ALIGNMENT = 8;

    private final String format;
    private int position;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private int alignment = 1;
    private char letter;
    private int size;

    StructFormat(String format) {
        this.format = format;
    }

    /** Moves to the next field, past whatever sets the byte order or the alignment. */
    boolean next() {
        while (position < format.length()) {
            letter = format.charAt(position++);
            switch (letter) {
                case ' ' -> {}
                case '>' -> order = ByteOrder.BIG_ENDIAN;
                case '<' -> order = ByteOrder.LITTLE_ENDIAN;
                case '!' -> alignment = powerOfTwo(number(NATIVE_ALIGNMENT));
                default -> {
                    size = readSize();
                    return true;
                }
            }
        }
        return false;
    }

    char letter() {
        return letter;
    }

    /** 0 where it depends on the data. */
    int size() {
        return size;
    }

    ByteOrder order() {
        return order;
    }

    /** How many bytes go before this field if it would start at this offset. */
    int padding(long offset) {
        if (size == 0 || letter == 'c') {
            return 0;
        }
        int unit = Math.min(size, alignment);
        return (int) ((unit - (offset & (unit - 1))) & (unit - 1));
    }

    private int readSize() {
        return switch (letter) {
            case 's' -> 0;
            case 'b', 'B', 'x' -> 1;
            case 'h', 'H' -> 2;
            case 'f' -> 4;
            case 'l', 'L', 'T', 'd' -> 8;
            case 'c' -> number(1);
            case 'i', 'I' -> integerSize(number(4));
            default -> throw LuaError.badArgument(1, "invalid format option '" + letter + "'");
        };
    }

    private int number(int fallback) {
        int start = position;
        long value = 0;
        for (; position < format.length() && Character.isDigit(format.charAt(position)); position++) {
            value = value * 10 + (format.charAt(position) - '0');
            if (value > Integer.MAX_VALUE) {
                throw LuaError.located("integral size overflow");
            }
        }
        return position == start ? fallback : (int) value;
    }

    private static int integerSize(int size) {
        if (size > MAX_INTEGER_SIZE) {
            throw LuaError.located("integral size " + size + " is larger than limit of " + MAX_INTEGER_SIZE);
        }
        return size;
    }

    private static int powerOfTwo(int alignment) {
        if (Integer.bitCount(alignment) != 1) {
            throw LuaError.located("alignment " + alignment + " is not a power of 2");
        }
        return alignment;
    }
}
