package dev.understudy.core.internal.dataset;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Lists the keys in all the databases of two servers, a page at a time: those of the first, and then those that only
 * the second has. A key may come twice if a server is being written to.
 *
 * @param asksInfo false to look at the usual 16 databases alone, where a server hangs up over INFO
 */
public record KeyScan(RespConnection first, RespConnection second, boolean asksInfo) {
    private static final int USUAL_DATABASES = 16;
    private static final String PAGE_KEYS = "500";

    public KeyScan(RespConnection first, RespConnection second) {
        this(first, second, true);
    }

    /** Some keys of a database, which each server that has it has selected. */
    public record Page(int database, boolean firstHasDatabase, boolean secondHasDatabase, List<byte[]> keys) {}

    /** Takes each page in turn. It may use the connections. */
    public interface PageReader {
        void accept(Page page) throws IOException;
    }

    private interface KeysReader {
        void accept(List<byte[]> keys) throws IOException;
    }

    /** Leaves the connections in whichever database it looked at last. */
    public void run(PageReader reader) throws IOException {
        askForDatabases(first);
        askForDatabases(second);
        SortedSet<Integer> databases = databasesInUse(first);
        databases.addAll(databasesInUse(second));
        for (int database : databases) {
            boolean inFirst = select(first, database);
            boolean inSecond = select(second, database);
            KeysReader paged = keys -> reader.accept(new Page(database, inFirst, inSecond, keys));
            if (inFirst) {
                scan(first, paged);
            }
            if (inSecond) {
                scan(second, keys -> paged.accept(inFirst ? absentFromFirst(keys) : keys));
            }
        }
    }

    /** INFO knows of any number of databases. DBSIZE also finds data that a faulty INFO leaves out. */
    private void askForDatabases(RespConnection connection) throws IOException {
        if (asksInfo) {
            connection.send(RespConnection.command("INFO", "keyspace"));
        }
        for (int database = USUAL_DATABASES - 1; database >= 0; database--) {
            connection.send(Commands.select(database));
            connection.send(RespConnection.command("DBSIZE"));
        }
        connection.flush();
    }

    private SortedSet<Integer> databasesInUse(RespConnection connection) throws IOException {
        SortedSet<Integer> databases = new TreeSet<>(
                asksInfo ? Info.of(connection.read()).keysByDatabase().keySet() : Set.of());
        for (int database = USUAL_DATABASES - 1; database >= 0; database--) {
            boolean selected = !(connection.read() instanceof Reply.Err) || database == 0;
            if (Fields.integer(connection.read(), 1) > 0 && selected) {
                databases.add(database);
            }
        }
        return databases;
    }

    /** A server without SELECT has database 0 alone. */
    private static boolean select(RespConnection connection, int database) throws IOException {
        return !(connection.call(Commands.select(database)) instanceof Reply.Err) || database == 0;
    }

    private static void scan(RespConnection connection, KeysReader reader) throws IOException {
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

    private List<byte[]> absentFromFirst(List<byte[]> keys) throws IOException {
        keys.forEach(key -> first.send(KeyType.command("EXISTS _", key)));
        List<byte[]> absent = new ArrayList<>();
        for (byte[] key : keys) {
            if (Fields.integer(first.read(), 0) == 0) {
                absent.add(key);
            }
        }
        return absent;
    }
}
