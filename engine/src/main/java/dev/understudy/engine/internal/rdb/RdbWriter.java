package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.data.ByteWriter;
import dev.understudy.engine.internal.data.Integers;

/** Writes a payload. See {@link RdbReader} for the format. */
public final class RdbWriter extends ByteWriter {

    public void writeString(byte[] string) {
        long integer = Integers.parse(string).orElse(Long.MAX_VALUE);
        if (integer == (int) integer) {
            int form = integer == (byte) integer ? 0 : integer == (short) integer ? 1 : 2;
            write(RdbReader.SPECIAL | form);
            littleEndian(integer, 1 << form);
        } else {
            writeLength(string.length);
            writeBytes(string);
        }
    }

    /** Ends the payload with its version and checksum. */
    public byte[] seal(Config config) {
        littleEndian(RdbReader.version(config), Short.BYTES);
        littleEndian(Crc64.of(toByteArray(), size()), Long.BYTES);
        return toByteArray();
    }

    /** Takes the number as unsigned. */
    void writeLength(long length) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(length);
        if (bits <= 6) {
            write((int) length);
        } else if (bits <= 14) {
            bigEndian(RdbReader.LENGTH_14 << 8 | length, 2);
        } else {
            write(bits <= 32 ? RdbReader.LENGTH_32 : RdbReader.LENGTH_64);
            bigEndian(length, bits <= 32 ? 4 : 8);
        }
    }
}
