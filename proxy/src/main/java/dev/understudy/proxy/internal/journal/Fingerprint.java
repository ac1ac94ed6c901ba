package dev.understudy.proxy.internal.journal;

/** A key's 64-bit hash, which stands in for the key wherever many must be remembered. */
public final class Fingerprint {
    private Fingerprint() {}

    /** FNV-1a, then mixed so that any few of its bits make an index. Never 0. */
    public static long of(byte[] key) {
        long hash = 0xcbf29ce484222325L;
        for (byte b : key) {
            hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
        }
        hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
        hash ^= hash >>> 29;
        return hash == 0 ? 1 : hash;
    }
}
