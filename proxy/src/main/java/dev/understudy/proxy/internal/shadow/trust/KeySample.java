package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.proxy.internal.journal.Fingerprint;
import java.util.List;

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
        int open = indexOf(key, '{', 0);
        int close = open < 0 ? -1 : indexOf(key, '}', open + 1);
        long hash = close > open + 1 ? Fingerprint.of(key, open + 1, close) : Fingerprint.of(key);
        return (double) (hash >>> (Long.SIZE - BITS)) < share * (1L << BITS);
    }

    public boolean coversAll(List<byte[]> keys) {
        return !isPartial() || keys.stream().allMatch(this::covers);
    }

    private static int indexOf(byte[] key, char wanted, int from) {
        for (int i = from; i < key.length; i++) {
            if (key[i] == wanted) {
                return i;
            }
        }
        return -1;
    }
}
