package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.dataset.KeyReader.Outline;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Compares all the keys in all the databases of two servers. It works a page of keys at a time, so its memory does not
 * grow with the data. It only reads, but it leaves the connections in whichever database it looked at last.
 */
public final class DatasetComparison {
    /** Keys that hold more are compared by type, length and expiry alone. */
    public static final long MAX_KEY_BYTES = 64L << 20;

    /** A key that differs. */
    public record Finding(int database, Reply.Bulk key, Outcome outcome, KeyState expected, KeyState actual) {
        /** One line for people, such as {@code key "k" in database 0: a list instead of a set}. */
        public String describe() {

            return "key " + CliQuoting.quote(key.bytes()) + " in database " + database + ": "
                    + ((Difference) outcome).detail();
        }
    }

    private final KeyScan scan;
    private final KeyReader expectedKeys;
    private final KeyReader actualKeys;

    /**
     * The connections must be in no transaction or subscription, and stay the caller's to close.
     *
     * @param onlyCommonCommands spares a server that hangs up over one that it lacks, such as INFO or MEMORY
     */
    public DatasetComparison(RespConnection expected, RespConnection actual, boolean onlyCommonCommands) {
        this.scan = new KeyScan(expected, actual, !onlyCommonCommands);
        this.expectedKeys = new KeyReader(expected, MAX_KEY_BYTES, onlyCommonCommands);
        this.actualKeys = new KeyReader(actual, MAX_KEY_BYTES, onlyCommonCommands);
    }

    /**
     * The keys that differ. One may come twice if a server is being written to.
     *
     * @param ttlTolerance how far apart the servers may have set an expiry. The time that reading takes is added
     */
    public List<Finding> differences(Duration ttlTolerance) throws IOException {
        List<Finding> differences = new ArrayList<>();
        scan.run(page -> compare(page, ttlTolerance, differences::add));
        return differences;
    }

    private void compare(KeyScan.Page page, Duration ttlTolerance, Consumer<Finding> findings) throws IOException {
        List<byte[]> keys = page.keys();
        long start = System.nanoTime();
        List<Outline> wanted = page.firstHasDatabase() ? expectedKeys.outline(keys) : missing(keys);
        List<Outline> given = page.secondHasDatabase() ? actualKeys.outline(keys) : missing(keys);
        Duration tolerance = ttlTolerance.plusNanos(System.nanoTime() - start);
        int from = 0;
        long bytes = 0;
        for (int i = 0; i < keys.size(); i++) {
            bytes += wanted.get(i).bytes() + given.get(i).bytes();
            if (bytes >= MAX_KEY_BYTES || i == keys.size() - 1) {
                compare(page.database(), wanted.subList(from, i + 1), given.subList(from, i + 1), tolerance, findings);
                from = i + 1;
                bytes = 0;
            }
        }
    }

    private void compare(
            int database, List<Outline> wanted, List<Outline> given, Duration tolerance, Consumer<Finding> findings)
            throws IOException {
        long start = System.nanoTime();
        List<KeyState> left = expectedKeys.fill(wanted);
        List<KeyState> right = actualKeys.fill(given);
        // The times of hash fields are read with the content.
        Duration withFields = tolerance.plusNanos(System.nanoTime() - start);
        for (int i = 0; i < left.size(); i++) {
            Outcome outcome =
                    left.get(i).compare(right.get(i), left.get(i).type().equals("hash") ? withFields : tolerance);
            if (outcome instanceof Difference) {
                findings.accept(new Finding(database, wanted.get(i).key(), outcome, left.get(i), right.get(i)));
            }
        }
    }

    private static List<Outline> missing(List<byte[]> keys) {
        return keys.stream()
                .map(key -> new Outline(new Reply.Bulk(key), "none", -1, 0, 0))
                .toList();
    }
}
