package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.proxy.internal.journal.Fingerprint;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import redis.clients.jedis.util.JedisClusterHashTag;

/** A share of the keys, the same in every run. Keys with one hash tag are in or out together, as they are used together. */
public record KeySample(double share) {
    public static final KeySample ALL = new KeySample(1);

    private static final int BITS = 53;

    public boolean isPartial() {
        return share < 1;
    }

    public boolean covers(byte[] key) {
        if (!isPartial()) {
            return true;
        }
        long hash = Fingerprint.of(Ascii.bytes(JedisClusterHashTag.getHashTag(Ascii.text(key))));
        return (double) (hash >>> (Long.SIZE - BITS)) < share * (1L << BITS);
    }

    public boolean coversAll(List<byte[]> keys) {
        return !isPartial() || keys.stream().allMatch(this::covers);
    }
}
