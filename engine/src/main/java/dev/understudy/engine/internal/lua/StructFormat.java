package dev.understudy.engine.internal.lua;

import java.nio.ByteOrder;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lays out the fields that a format of the {@code struct} library describes, with the sizes of x86-64 Linux. Each is
 * handed over before the next is read, so that of a bad value and a bad option the earlier one is reported.
 */
final class StructFormat {
    /** An option with its number, or any one character. Eleven digits are enough to tell an overflow. */
    private static final Pattern OPTION = Pattern.compile("[iIc!]0*(\\d{1,11})|.", Pattern.DOTALL);

    private static final int NATIVE_ALIGNMENT = 8;
    private static final int WIDEST_INTEGER = 32;

    enum FieldType {
        SIGNED,
        UNSIGNED,
        FLOAT,
        CHARS,
        ZERO_TERMINATED,
        PADDING,
        /** An option that only says how later fields are laid out. */
        DIRECTIVE
    }

    /** A field in its place. The size is 0 if it depends on the value. */
    record Field(FieldType type, int size, ByteOrder order, long offset) {}

    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private int alignment = 1;
    private long offset;

    private StructFormat(long start) {
        offset = start;
    }

    /**
     * Visits the fields, and returns the offset after the last.
     *
     * @param lenient whether letters and digits that mean nothing are skipped, as {@code struct.size} does in Redis
     * @param visitor returns how many bytes the field took
     */
    static long layOut(String format, long start, boolean lenient, ToIntFunction<Field> visitor) {
        StructFormat layout = new StructFormat(start);
        for (Matcher option = OPTION.matcher(format); option.find(); ) {
            char letter = format.charAt(option.start());
            Field field = layout.field(letter, option);
            layout.offset = field.offset + visitor.applyAsInt(field);
            if (field.type == FieldType.DIRECTIVE && !(lenient && letter <= 'z' && Character.isLetterOrDigit(letter))) {
                layout.obey(letter, option);
            }
        }
        return layout.offset;
    }

    private Field field(char letter, Matcher option) {
        FieldType integer = Character.isUpperCase(letter) ? FieldType.UNSIGNED : FieldType.SIGNED;
        return switch (letter) {
            case 'b', 'B' -> aligned(integer, Byte.BYTES);
            case 'h', 'H' -> aligned(integer, Short.BYTES);
            case 'i', 'I' -> aligned(integer, number(option, Integer.BYTES));
            case 'l', 'L', 'T' -> aligned(integer, Long.BYTES);
            case 'f' -> aligned(FieldType.FLOAT, Float.BYTES);
            case 'd' -> aligned(FieldType.FLOAT, Double.BYTES);
            case 'c' -> new Field(FieldType.CHARS, number(option, 1), order, offset);
            case 's' -> new Field(FieldType.ZERO_TERMINATED, 0, order, offset);
            case 'x' -> new Field(FieldType.PADDING, 1, order, offset);
            default -> new Field(FieldType.DIRECTIVE, 0, order, offset);
        };
    }

    /** A number starts at a multiple of its size, or of the alignment if that is less. */
    private Field aligned(FieldType type, int size) {
        if (size > WIDEST_INTEGER) {
            throw LuaError.located("integral size " + size + " is larger than limit of " + WIDEST_INTEGER);
        }
        // A size such as 3 reaches no multiple this way, but it does get the gap that Redis leaves.
        int lowBits = Math.max(0, Math.min(size, alignment) - 1);
        return new Field(type, size, order, offset + (((~offset & lowBits) + 1) & lowBits));
    }

    private void obey(char directive, Matcher option) {
        switch (directive) {
            case '<' -> order = ByteOrder.LITTLE_ENDIAN;
            case '>' -> order = ByteOrder.BIG_ENDIAN;
            case '!' -> alignment = number(option, NATIVE_ALIGNMENT);
            default -> LuaArguments.require(directive == ' ', 1, "invalid format option '" + directive + "'");
        }
        if (Integer.bitCount(alignment) != 1) {
            throw LuaError.located("alignment " + alignment + " is not a power of 2");
        }
    }

    private static int number(Matcher option, int fallback) {
        long number = option.group(1) == null ? fallback : Long.parseLong(option.group(1));
        if (number > Integer.MAX_VALUE) {
            throw LuaError.located("integral size overflow");
        }
        return (int) number;
    }
}
