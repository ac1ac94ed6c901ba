package dev.understudy.core.internal.gateway;

import java.util.List;

/** Which of a cluster's slots a key belongs to: the CRC-16/XMODEM of the key, or of its {@code {hash tag}}. */
final class HashSlot {
    static final int COUNT = 16384;
    /** The slot of no keys. */
    static final int NONE = -1;
    /** The slot of keys that do not share one. */
    static final int SEVERAL = -2;

    private static final int POLYNOMIAL = 0x1021;

    private HashSlot() {}

    static int of(byte[] key) {
        int open = indexOf(key, '{', 0);
        int close = indexOf(key, '}', open + 1);
        boolean tagged = close < key.length && close > open + 1;
        return (tagged ? crc(key, open + 1, close) : crc(key, 0, key.length)) % COUNT;
    }

    static int of(List<byte[]> keys) {
        int slot = NONE;
        for (byte[] key : keys) {
            slot = join(slot, of(key));
        }
        return slot;
    }

    /** The slot of two sets of keys together. */
    static int join(int one, int other) {
        if (one == NONE || other == NONE) {
            return one == NONE ? other : one;
        }
        return one == other ? one : SEVERAL;
    }

    private static int indexOf(byte[] key, char wanted, int from) {
        int index = from;
        while (index < key.length && key[index] != wanted) {
            index++;
        }
        return index;
    }

    private static int crc(byte[] bytes, int from, int to) {
        int crc = 0;
        for (int i = from; i < to; i++) {
            crc ^= bytes[i] << 8;
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc << 1) ^ (-(crc >> 15 & 1) & POLYNOMIAL);
            }
        }
        return crc & 0xffff;
    }
}
