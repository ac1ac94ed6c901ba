package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.data.ByteReader;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;

/** Unpacks the formats of small collections that the engine reads but never writes. */
final class PackedFormats {
    private static final int END = 0xFF;
    private static final int WIDE_LENGTH = 0xFE;
    private static final int UNCOUNTED = 0xFFFF;

    private PackedFormats() {}

    /** {@code width: 4 bytes | count: 4 bytes | integers in rising order} */
    static List<byte[]> intset(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        long width = in.littleEndian(4);
        require(width == 2 || width == 4 || width == 8, "an intset has an unknown width");
        require(in.littleEndian(4) * width == in.remaining(), "an intset misstates its count");
        List<byte[]> members = new ArrayList<>();
        for (long previous = 0; in.remaining() > 0; ) {
            long member = in.signed((int) width);
            require(members.isEmpty() || member > previous, "an intset is out of order");
            members.add(Ascii.bytes(member));
            previous = member;
        }
        return members;
    }

    /** {@code size: 4 bytes | offset of the last: 4 bytes | count: 2 bytes | (size of the one before, cell)... | FF} */
    static List<byte[]> ziplist(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        require(in.littleEndian(4) == bytes.length, "a ziplist misstates its size");
        long statedLast = in.littleEndian(4);
        long count = in.littleEndian(2);
        List<byte[]> elements = new ArrayList<>();
        int last = in.position();
        for (int tag = in.next(); tag != END; tag = in.next()) {
            int start = in.position() - 1;
            require(length(in, tag) == start - last, "a ziplist cell misstates the size of the one before");
            elements.add(ziplistCell(in));
            last = start;
        }
        require(in.remaining() == 0 && statedLast == last, "a ziplist misstates its end");
        require(count == UNCOUNTED || count == elements.size(), "a ziplist misstates its count");
        return elements;
    }

    /** {@code count: 1 byte | (length, field, length, size of padding: 1 byte, value, padding)... | FF} */
    static List<byte[]> zipmap(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        int count = in.next();
        List<byte[]> pairs = new ArrayList<>();
        for (int tag = in.next(); tag != END; tag = in.next()) {
            pairs.add(in.take(length(in, tag)));
            long length = length(in, in.next());
            int padding = in.next();
            pairs.add(in.take(length));
            in.skip(padding);
        }
        require(count >= WIDE_LENGTH || count * 2 == pairs.size(), "a zipmap misstates its count");
        return pairs;
    }

    private static long length(ByteReader in, int tag) {
        return tag == WIDE_LENGTH ? in.littleEndian(4) : tag;
    }

    private static byte[] ziplistCell(ByteReader in) {
        int tag = in.next();
        return switch (tag >> 6) {
            case 0 -> in.take(tag);
            case 1 -> in.take((tag & 0x3F) << 8 | in.next());
            case 2 -> in.take(in.bigEndian(4));
            default -> Ascii.bytes(ziplistInteger(in, tag));
        };
    }

    private static long ziplistInteger(ByteReader in, int tag) {
        return switch (tag) {
            case 0xFE -> in.signed(1);
            case 0xC0 -> in.signed(2);
            case 0xF0 -> in.signed(3);
            case 0xD0 -> in.signed(4);
            case 0xE0 -> in.signed(8);
            default -> {
                require(tag > 0xF0 && tag < 0xFE, "a ziplist cell has an unknown tag");
                yield tag - 0xF1;
            }
        };
    }
}
