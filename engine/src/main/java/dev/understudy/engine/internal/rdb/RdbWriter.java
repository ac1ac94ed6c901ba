package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.data.ByteWriter;
import dev.understudy.engine.internal.data.Integers;

/** Writes a payload. See {@link RdbReader} for the format. */
public final class RdbWriter {
    private final ByteWriter out = new ByteWriter();

    public void writeByte(int value) {
        out.write(value);
    }

    public void writeString(byte[] string) {
        long integer = Integers.parse(string).orElse(Long.MAX_VALUE);
        if (integer == (int) integer) {
            int form = integer == (byte) integer ? 0 : integer == (short) integer ? 1 : 2;
            out.write(RdbReader.SPECIAL | form);
            out.littleEndian(integer, 1 << form);
        } else {
            writeLength(string.length);
            out.writeBytes(string);
        }
    }

    /** Ends the payload with its version and checksum. */
    public byte[] seal(Config config) {
        out.littleEndian(RdbReader.version(config), Short.BYTES);
        out.littleEndian(Crc64.of(out.toByteArray(), out.size()), Long.BYTES);
        return out.toByteArray();
    }

    /** Takes the number as unsigned. */
    void writeLength(long length) {
        int bits = Long.SIZE - Long.numberOfLeadingZeros(length);
        if (bits <= 6) {
            out.write((int) length);
        } else if (bits <= 14) {
            out.bigEndian(RdbReader.LENGTH_14 << 8 | length, 2);
        } else {
            out.write(bits <= 32 ? RdbReader.LENGTH_32 : RdbReader.LENGTH_64);
            out.bigEndian(length, bits <= 32 ? 4 : 8);
        }
    }

    ByteWriter raw() {
        return out;
    }
}
