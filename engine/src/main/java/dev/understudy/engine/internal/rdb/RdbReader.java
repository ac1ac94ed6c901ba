package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.ByteReader;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Reads a payload: content, a version of 2 bytes and a checksum of 8. Any flaw in the content throws {@link
 * MalformedException}. A string is a length and that many bytes, unless its first byte is special.
 *
 * <pre>
 * 00nnnnnn            length of 6 bits     80 + 4 bytes, 81 + 8 bytes   longer lengths, highest byte first
 * 01nnnnnn nnnnnnnn   length of 14 bits    C0, C1, C2                   integer of 1, 2 or 4 bytes
 *                                          C3                           two lengths, and LZF
 * </pre>
 */
public final class RdbReader extends ByteReader {

    static final int LENGTH_14 = 0x40;
    static final int LENGTH_32 = 0x80;
    static final int LENGTH_64 = 0x81;
    static final int SPECIAL = 0xC0;

    private static final int COMPRESSED = 0xC3;
    private static final int FOOTER_SIZE = Short.BYTES + Long.BYTES;

    RdbReader(byte[] payload) {
        super(payload);
    }

    /** A reader of the content. A version that is too new, or a wrong checksum, ends the command. */
    public static RdbReader open(byte[] payload, Config config) {
        if (payload.length < FOOTER_SIZE || !hasValidFooter(payload, config)) {
            throw new CommandException("ERR DUMP payload version or checksum are wrong");
        }
        // As in Redis, content that is cut short reads on into the footer.
        return new RdbReader(payload);
    }

    private static boolean hasValidFooter(byte[] payload, Config config) {
        ByteReader footer = new ByteReader(payload);
        footer.skip(payload.length - FOOTER_SIZE);
        long version = footer.littleEndian(Short.BYTES);
        boolean foreign = config.has(Feature.PAYLOAD_VERSION_80) && (version == 0 || (version > 11 && version < 80));
        return version <= version(config)
                && !foreign
                && footer.littleEndian(Long.BYTES) == Crc64.of(payload, payload.length - Long.BYTES);
    }

    /** The version that the dialect writes, which is the newest that it reads. */
    static int version(Config config) {
        if (config.has(Feature.PAYLOAD_VERSION_80)) {
            return 80;
        } else if (config.has(Feature.PAYLOAD_VERSION_12)) {
            return 12;
        }
        return config.has(Feature.PAYLOAD_VERSION_11) ? 11 : 10;
    }

    public boolean hasMore() {
        return remaining() > FOOTER_SIZE;
    }

    public byte[] readString() {
        int tag = next();
        if (tag == COMPRESSED) {
            long compressedLength = readLength();
            long length = readLength();
            return Lzf.expand(take(compressedLength), length);
        }
        if (tag >= SPECIAL && tag < COMPRESSED) {
            return Ascii.bytes(signed(1 << (tag - SPECIAL)));
        }
        return take(length(tag));
    }

    /** An unsigned number. */
    long readLength() {
        return length(next());
    }

    /** Reads a count, and that many items. Each takes at least a byte, so a false count soon meets the end. */
    void forEach(Runnable readItem) {
        for (long left = readLength(); left != 0; left--) {
            readItem.run();
        }
    }

    <T> List<T> readList(Supplier<T> readItem) {
        List<T> items = new ArrayList<>();
        forEach(() -> items.add(readItem.get()));
        return items;
    }

    private long length(int tag) {
        if (tag < LENGTH_14) {
            return tag;
        } else if (tag < LENGTH_32) {
            return (long) (tag - LENGTH_14) << 8 | next();
        }
        require(tag == LENGTH_32 || tag == LENGTH_64, "a length has an unknown tag");
        return bigEndian(tag == LENGTH_32 ? 4 : 8);
    }
}
