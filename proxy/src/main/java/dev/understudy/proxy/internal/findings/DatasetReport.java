package dev.understudy.proxy.internal.findings;

import java.util.List;

/**
 * The result of comparing the two servers' data, key by key.
 *
 * @param inconclusive keys that were suspect, or changed while they were read
 * @param samples the first of the keys that differ
 */
public record DatasetReport(long matched, long mismatched, long inconclusive, List<DifferingKey> samples) {
    /** The detail says how the key differs. It never quotes data, and so is never redacted. */
    @SuppressWarnings("ArrayRecordComponent") // Keys are bytes, and these records are never compared.
    public record DifferingKey(int database, byte[] key, String detail) {}
}
