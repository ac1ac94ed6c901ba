package dev.understudy.engine.internal.data;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/**
 * Redis's packed list of strings. One that spells an integer is stored as that integer.
 *
 * <pre>
 * total size: 4 bytes | count: 2 bytes | (cell, its size for reading backwards)... | FF
 *
 * 0xxxxxxx            integer of 7 bits      10xxxxxx text      text of up to 63 bytes
 * 110xxxxx xxxxxxxx   integer of 13 bits     1110xxxx xx text   text of up to 4095 bytes
 * F1 to F4            2, 3, 4 or 8 bytes     F0 xxxx text       any text
 * </pre>
 */
public final class Listpack {
    /** The size of an empty listpack. */
    public static final int FRAME_SIZE = 7;

    private static final int END = 0xFF;
    private static final int LONG_TEXT = 0xF0;
    private static final int UNCOUNTED = 0xFFFF;
    private static final int[] INTEGER_WIDTHS = {2, 3, 4, 8};

    private Listpack() {}

    /** The bytes that this element adds to a listpack. */
    public static long sizeOf(byte[] element) {
        OptionalLong integer = Integers.parse(element);
        return integer.isPresent()
                ? sizeOf(integer.getAsLong())
                : withTrailer(textHeaderSize(element) + element.length);
    }

    public static long sizeOf(long integer) {
        return withTrailer(integerSize(integer));
    }

    public static byte[] encode(List<byte[]> elements) {
        ByteWriter out = new ByteWriter();
        out.littleEndian(
                FRAME_SIZE + elements.stream().mapToLong(Listpack::sizeOf).sum(), 4);
        out.littleEndian(Math.min(elements.size(), UNCOUNTED), 2);
        for (byte[] element : elements) {
            int start = out.size();
            Integers.parse(element).ifPresentOrElse(value -> writeInteger(out, value), () -> writeText(out, element));
            out.writeBytes(trailer(out.size() - start));
        }
        out.write(END);
        return out.toByteArray();
    }

    public static List<byte[]> decode(byte[] listpack) {
        ByteReader in = new ByteReader(listpack);
        require(in.littleEndian(4) == listpack.length, "a listpack misstates its size");
        long count = in.littleEndian(2);
        List<byte[]> elements = new ArrayList<>();
        for (int tag = in.next(); tag != END; tag = in.next()) {
            int start = in.position() - 1;
            elements.add(readCell(in, tag));
            byte[] trailer = trailer(in.position() - start);
            require(Arrays.equals(in.take(trailer.length), trailer), "a listpack cell misstates its size");
        }
        require(in.remaining() == 0, "a listpack ends early");
        require(count == UNCOUNTED || count == elements.size(), "a listpack misstates its count");
        return elements;
    }

    private static byte[] readCell(ByteReader in, int tag) {
        if (tag < 0x80) {
            return Ascii.bytes(tag);
        } else if (tag < 0xC0) {
            return in.take(tag & 0x3F);
        } else if (tag < 0xE0) {
            return Ascii.bytes((tag << 8 | in.next()) << 19 >> 19);
        } else if (tag < LONG_TEXT) {
            return in.take((tag & 0x0F) << 8 | in.next());
        } else if (tag == LONG_TEXT) {
            return in.take(in.littleEndian(4));
        }
        require(tag - LONG_TEXT <= INTEGER_WIDTHS.length, "a listpack cell has an unknown tag");
        return Ascii.bytes(in.signed(INTEGER_WIDTHS[tag - LONG_TEXT - 1]));
    }

    private static void writeInteger(ByteWriter out, long value) {
        int size = integerSize(value);
        switch (size) {
            case 1 -> out.write((int) value);
            case 2 -> out.bigEndian(0xC000 | (value & 0x1FFF), 2);
            default -> {
                out.write(LONG_TEXT + 1 + Arrays.binarySearch(INTEGER_WIDTHS, size - 1));
                out.littleEndian(value, size - 1);
            }
        }
    }

    private static void writeText(ByteWriter out, byte[] text) {
        switch (textHeaderSize(text)) {
            case 1 -> out.write(0x80 | text.length);
            case 2 -> out.bigEndian(0xE000 | text.length, 2);
            default -> {
                out.write(LONG_TEXT);
                out.littleEndian(text.length, 4);
            }
        }
        out.writeBytes(text);
    }

    private static int integerSize(long value) {
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(value < 0 ? ~value : value);
        if (bits <= 13) {
            return value >= 0 && value < 0x80 ? 1 : 2;
        }
        return 1 + (bits <= 32 ? (bits + 7) / 8 : 8);
    }

    private static int textHeaderSize(byte[] text) {
        return text.length < 64 ? 1 : text.length < 4096 ? 2 : 5;
    }

    private static long withTrailer(int cellSize) {
        return (long) cellSize + trailerSize(cellSize);
    }

    /** Seven bits a byte, the highest first. Every byte but the first has its top bit set. */
    private static byte[] trailer(int cellSize) {
        byte[] trailer = new byte[trailerSize(cellSize)];
        for (int i = 0; i < trailer.length; i++) {
            int bits = (cellSize >>> (7 * (trailer.length - 1 - i))) & 0x7F;
            trailer[i] = (byte) (i == 0 ? bits : bits | 0x80);
        }
        return trailer;
    }

    /** Beyond one byte, Redis moves to the next width one value before it needs to. */
    private static int trailerSize(int cellSize) {
        return cellSize < 0x80 ? 1 : (Integer.SIZE - Integer.numberOfLeadingZeros(cellSize + 1) + 6) / 7;
    }
}
