package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Which keys the shadow can be held to. Its memory is bounded: when a database has more exceptions than fit, some
 * trusted keys are forgotten. If most are in doubt, all its keys become suspect, and earn trust again as they are used.
 */
public final class KeyTrust {
    /** 32 MiB, for about 1.5 million keys. */
    public static final int MAX_SLOTS = 1 << 21;

    private final int maxSlots;
    private final Map<Integer, KeyTable> databases = new HashMap<>();
    /** Always without entries: what a database starts from when it is first used. */
    private KeyTable otherDatabases = new KeyTable(KeyStatus.of(Reason.NONE));

    private boolean librariesInDoubt;
    private long fieldSlack;

    public KeyTrust(int maxSlots) {
        this.maxSlots = maxSlots;
    }

    public KeyStatus status(Key key) {
        return table(key.database()).get(key.fingerprint());
    }

    /** The doubt about a command that may touch any key of the database. */
    public Reason overall(int database, long now) {
        return table(database).overall(now);
    }

    public void set(Key key, KeyStatus status) {
        KeyTable table = table(key.database());
        if (table.isFull()
                && !table.makeRoom(
                        slots() + table.slots() <= maxSlots + maxSlots / 8, ExpiryWindow.millis(System.nanoTime()))) {
            // The largest makes way, so that a small database is not starved by it.
            int largest = Collections.max(
                    databases.keySet(), Comparator.comparing(db -> table(db).slots()));
            if (table(largest).slots() == table.slots() && table.shed()) {
                fieldSlack = Math.max(fieldSlack, table.forgottenSlack());
            } else {
                doubtDatabase(largest, Reason.SUSPECT_KEY);
            }
            set(key, status);
        } else {
            table.put(key.fingerprint(), status);
        }
    }

    /** Adds to the doubt about a key. */
    public void doubt(Key key, Reason doubt) {
        KeyStatus status = status(key);
        set(key, new KeyStatus(doubt.or(status.doubt()), status.window()));
    }

    /** The exceptions can be forgotten, since whatever they would excuse this doubt excuses too. */
    public void doubtDatabase(int database, Reason doubt) {
        databases.put(database, table(database).doubting(doubt));
    }

    public void doubtEverything(Reason doubt) {
        List.copyOf(databases.keySet()).forEach(database -> doubtDatabase(database, doubt));
        otherDatabases = otherDatabases.doubting(doubt);
        librariesInDoubt |= doubt == Reason.SUSPECT_KEY;
    }

    /** For a shadow that starts with data, which may or may not be the primary's. */
    public void startUnverified() {
        databases.clear();
        otherDatabases = new KeyTable(KeyStatus.UNVERIFIED);
        librariesInDoubt = true;
    }

    /** Whether some database is in doubt as a whole. */
    public boolean needsPass() {
        return tables().anyMatch(table -> table.common() != Reason.NONE);
    }

    /** A pass begins that will {@link #set} the status of every key that either server holds. */
    public void beginPass() {
        tables().forEach(KeyTable::beginPass);
    }

    /** After a complete pass the keys are trusted in common, except where a new doubt fell on all of them meanwhile. */
    public void endPass(boolean complete) {
        tables().forEach(table -> table.endPass(complete));
    }

    /** Both servers have emptied the database. */
    public void wipe(int database) {
        databases.put(database, new KeyTable(KeyStatus.of(Reason.NONE)));
    }

    public void wipeEverything() {
        databases.clear();
        otherDatabases = new KeyTable(KeyStatus.of(Reason.NONE));
    }

    public void swap(int one, int other) {
        // A pass goes by database numbers, and would miss one of the two.
        table(one).endPass(false);
        table(other).endPass(false);
        KeyTable first = table(one);
        databases.put(one, table(other));
        databases.put(other, first);
    }

    public boolean librariesInDoubt() {
        return librariesInDoubt;
    }

    public void setLibrariesInDoubt(boolean inDoubt) {
        librariesInDoubt = inDoubt;
    }

    /**
     * The window of a hash once one more of its parts has a deadline. Fields are not remembered one by one, so it opens
     * with the first deadline and stays open until the key is copied or replaced.
     */
    public ExpiryWindow widened(ExpiryWindow current, ExpiryWindow part) {
        fieldSlack = Math.max(fieldSlack, Math.max(slackOf(current), part.slack()));
        return ExpiryWindow.from(current.exists() ? Math.min(current.start(), part.start()) : part.start());
    }

    /** How far apart the servers may have set a deadline in this window. */
    public long slackOf(ExpiryWindow window) {
        return window.isEndless() ? fieldSlack : window.slack();
    }

    /** The keys that are in doubt one by one, not with their whole database. */
    public long doubtedKeys() {
        return databases.values().stream().mapToLong(KeyTable::doubted).sum();
    }

    private Stream<KeyTable> tables() {
        return Stream.concat(databases.values().stream(), Stream.of(otherDatabases));
    }

    private int slots() {
        return databases.values().stream().mapToInt(KeyTable::slots).sum();
    }

    private KeyTable table(int database) {
        KeyTable table = databases.get(database);
        if (table == null) {
            table = otherDatabases.emptyCopy();
            databases.put(database, table);
        }
        return table;
    }
}
