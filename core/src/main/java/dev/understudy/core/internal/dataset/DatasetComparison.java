package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.dataset.KeyReader.Outline;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Compares all the keys in all the databases of two servers. It works a page of keys at a time, so its memory does not
 * grow with the data. It only reads, but it leaves the connections in whichever database it looked at last.
 */
public final class DatasetComparison {
    /** Keys that hold more are compared by type, length and expiry alone. */
    public static final long MAX_KEY_BYTES = 64L << 20;

    private static final int USUAL_DATABASES = 16;
    private static final String PAGE_KEYS = "500";

    /** A key that differs or could not be compared. */
    public record Finding(int database, Reply.Bulk key, Outcome outcome, KeyState expected, KeyState actual) {
        /** One line for people, such as {@code key "k" in database 0: a list instead of a set}. */
        public String describe() {

            return "key " + CliQuoting.quote(key.bytes()) + " in database " + database + ": "
                    + (outcome instanceof Difference difference ? difference.detail() : "not compared");
        }
    }

    private final RespConnection expected;
    private final RespConnection actual;
    private final KeyReader expectedKeys;
    private final KeyReader actualKeys;

    /** The connections must be in no transaction or subscription, and stay the caller's to close. */
    public DatasetComparison(RespConnection expected, RespConnection actual) {
        this.expected = expected;
        this.actual = actual;
        this.expectedKeys = new KeyReader(expected, MAX_KEY_BYTES);
        this.actualKeys = new KeyReader(actual, MAX_KEY_BYTES);
    }

    /** The keys that differ, for a dataset small enough to hold them all. */
    public List<Finding> differences(Duration ttlTolerance) throws IOException {
        List<Finding> differences = new ArrayList<>();
        run(ttlTolerance, finding -> {
            if (finding.outcome() instanceof Difference) {
                differences.add(finding);
            }
        });
        return differences;
    }

    /**
     * Reports each key that does not match. A key may come twice if the server is being written to.
     *
     * @param ttlTolerance how far apart the servers may have set an expiry. The time that reading takes is added
     * @return the number of keys looked at
     */
    public long run(Duration ttlTolerance, Consumer<Finding> findings) throws IOException {
        askForDatabases(expected);
        askForDatabases(actual);
        SortedSet<Integer> databases = databasesInUse(expected);
        databases.addAll(databasesInUse(actual));
        long keys = 0;
        for (int database : databases) {
            keys += new Pass(database, ttlTolerance, findings).run();
        }
        return keys;
    }

    /** INFO knows of any number of databases. DBSIZE also finds data that a faulty INFO leaves out. */
    private static void askForDatabases(RespConnection connection) throws IOException {
        connection.send(RespConnection.command("INFO", "keyspace"));
        for (int database = USUAL_DATABASES - 1; database >= 0; database--) {
            connection.send(Commands.select(database));
            connection.send(RespConnection.command("DBSIZE"));
        }
        connection.flush();
    }

    private static SortedSet<Integer> databasesInUse(RespConnection connection) throws IOException {
        SortedSet<Integer> databases =
                new TreeSet<>(Info.of(connection.read()).keysByDatabase().keySet());
        for (int database = USUAL_DATABASES - 1; database >= 0; database--) {
            boolean selected = !(connection.read() instanceof Reply.Err) || database == 0;
            if (Fields.integer(connection.read(), 1) > 0 && selected) {
                databases.add(database);
            }
        }
        return databases;
    }

    private interface PageReader {
        void accept(List<byte[]> keys) throws IOException;
    }

    /** The comparison of one database. */
    private final class Pass {
        private final int database;
        private final Duration ttlTolerance;
        private final Consumer<Finding> findings;
        private final boolean inExpected;
        private final boolean inActual;
        private long keysSeen;

        Pass(int database, Duration ttlTolerance, Consumer<Finding> findings) throws IOException {
            this.database = database;
            this.ttlTolerance = ttlTolerance;
            this.findings = findings;
            this.inExpected = select(expected);
            this.inActual = select(actual);
        }

        long run() throws IOException {
            if (inExpected) {
                scan(expected, this::compare);
            }
            if (inActual) {
                scan(actual, keys -> compare(unexpected(keys)));
            }
            return keysSeen;
        }

        /** A server without SELECT has database 0 alone. */
        private boolean select(RespConnection connection) throws IOException {
            return !(connection.call(Commands.select(database)) instanceof Reply.Err) || database == 0;
        }

        private void scan(RespConnection connection, PageReader reader) throws IOException {
            String cursor = "0";
            do {
                Reply page = connection.call("SCAN", cursor, "COUNT", PAGE_KEYS);
                String next = Fields.text(Fields.get(page, 0));
                if (Fields.elements(page).size() != 2 || (next.equals(cursor) && !next.equals("0"))) {
                    throw new IOException("cannot list the keys: SCAN gave " + KeyReader.brief(page));
                }
                cursor = next;
                reader.accept(Fields.elements(Fields.get(page, 1)).stream()
                        .map(key -> Ascii.bytes(Fields.text(key)))
                        .toList());
            } while (!cursor.equals("0"));
        }

        private List<byte[]> unexpected(List<byte[]> keys) throws IOException {
            if (!inExpected) {
                return keys;
            }
            keys.forEach(key -> expected.send(Ascii.bytes("EXISTS"), key));
            List<byte[]> unexpected = new ArrayList<>();
            for (byte[] key : keys) {
                if (Fields.integer(expected.read(), 0) == 0) {
                    unexpected.add(key);
                }
            }
            return unexpected;
        }

        private void compare(List<byte[]> keys) throws IOException {
            long start = System.nanoTime();
            List<Outline> wanted = inExpected ? expectedKeys.outline(keys) : missing(keys);
            List<Outline> given = inActual ? actualKeys.outline(keys) : missing(keys);
            Duration tolerance = ttlTolerance.plusNanos(System.nanoTime() - start);
            int from = 0;
            long bytes = 0;
            for (int i = 0; i < keys.size(); i++) {
                bytes += wanted.get(i).bytes() + given.get(i).bytes();
                if (bytes >= MAX_KEY_BYTES || i == keys.size() - 1) {
                    compare(wanted.subList(from, i + 1), given.subList(from, i + 1), tolerance);
                    from = i + 1;
                    bytes = 0;
                }
            }
            keysSeen += keys.size();
        }

        private void compare(List<Outline> wanted, List<Outline> given, Duration tolerance) throws IOException {
            long start = System.nanoTime();
            List<KeyState> left = expectedKeys.fill(wanted);
            List<KeyState> right = actualKeys.fill(given);
            // The times of hash fields are read with the content.
            Duration withFields = tolerance.plusNanos(System.nanoTime() - start);
            for (int i = 0; i < left.size(); i++) {
                Outcome outcome =
                        left.get(i).compare(right.get(i), left.get(i).type().equals("hash") ? withFields : tolerance);
                if (!(outcome instanceof Outcome.Match)) {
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
}
