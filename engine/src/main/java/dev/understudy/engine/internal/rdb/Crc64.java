package dev.understudy.engine.internal.rdb;

import java.util.stream.IntStream;

/** The checksum that ends a payload: CRC-64 with the Jones polynomial, lowest bit first. */
final class Crc64 {
    private static final long POLYNOMIAL = Long.reverse(0xAD93D23594C935A9L);
    private static final long[] TABLE =
            IntStream.range(0, 256).mapToLong(Crc64::ofByte).toArray();

    private Crc64() {}

    static long of(byte[] bytes, int length) {
        return extend(0, bytes, length);
    }

    /** The checksum of what had this one, followed by these bytes. */
    static long extend(long before, byte[] bytes, int length) {
        long crc = before;
        for (int i = 0; i < length; i++) {
            crc = TABLE[(int) (crc ^ bytes[i]) & 0xFF] ^ (crc >>> 8);
        }
        return crc;
    }

    private static long ofByte(int value) {
        long crc = value;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc >>> 1) ^ ((crc & 1) == 0 ? 0 : POLYNOMIAL);
        }
        return crc;
    }
}
