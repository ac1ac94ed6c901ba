package dev.understudy.core.internal.gateway;

import java.util.List;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Which of a cluster's slots a key belongs to: the CRC-16/XMODEM of the key, or of its {@code {hash tag}}. */
final class HashSlot {
    static final int COUNT = 16384;
    /** The slot of no keys. */
    static final int NONE = -1;
    /** The slot of keys that do not share one. */
    static final int SEVERAL = -2;

    private HashSlot() {}

    static int of(byte[] key) {
        return JedisClusterCRC16.getSlot(key);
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
}
