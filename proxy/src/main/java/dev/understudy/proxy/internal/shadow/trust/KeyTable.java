package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;
import java.util.concurrent.TimeUnit;

/** The status of every key in one database: a common one, and an open-addressed table of the exceptions. */
final class KeyTable {
    private static final int INITIAL_SLOTS = 16;
    /** No command that is still to be judged was sent so long ago. */
    private static final long HORIZON_MILLIS = TimeUnit.MINUTES.toMillis(5);

    private final KeyStatus common;
    /** Fingerprints at the even indexes, each followed by its packed status. */
    private long[] cells = new long[2 * INITIAL_SLOTS];

    private int size;
    private int doubted;
    private long firstExpiry = Long.MAX_VALUE;

    KeyTable(Reason common) {
        this.common = KeyStatus.of(common);
    }

    Reason common() {
        return common.doubt();
    }

    KeyStatus get(long fingerprint) {
        int index = indexOf(cells, fingerprint);
        return cells[index] == 0 ? common : KeyStatus.unpack(cells[index + 1]);
    }

    /** Needs a free slot: see {@link #isFull}. */
    void put(long fingerprint, KeyStatus status) {
        int index = indexOf(cells, fingerprint);
        if (cells[index] != 0) {
            doubted -= KeyStatus.unpack(cells[index + 1]).doubt() == Reason.NONE ? 0 : 1;
        } else if (status.doubt() == common.doubt() && !status.window().exists()) {
            return;
        } else {
            size++;
        }
        cells[index] = fingerprint;
        cells[index + 1] = status.pack();
        doubted += status.doubt() == Reason.NONE ? 0 : 1;
        if (status.window().exists()) {
            firstExpiry = Math.min(firstExpiry, status.window().start());
        }
    }

    /** The doubt about a command that may touch any key. An expired key is counted until a server gets round to it. */
    Reason overall(long now) {
        Reason some = doubted > 0 ? Reason.SOME_SUSPECT_KEYS : Reason.NONE;
        return common.doubt().or(some).or(firstExpiry <= now ? Reason.NEAR_EXPIRY : Reason.NONE);
    }

    int doubted() {
        return doubted;
    }

    int slots() {
        return cells.length / 2;
    }

    boolean isFull() {
        return size >= slots() / 4 * 3;
    }

    /** Drops what no longer matters, and doubles if it must and may. Says whether there is now room. */
    boolean makeRoom(boolean mayGrow, long now) {
        long[] old = cells;
        int live = 0;
        for (int i = 0; i < old.length; i += 2) {
            live += matters(old, i, now) ? 1 : 0;
        }
        boolean grow = live > slots() / 2;
        if (grow && !mayGrow) {
            return false;
        }
        cells = new long[grow ? 2 * old.length : old.length];
        size = 0;
        doubted = 0;
        for (int i = 0; i < old.length; i += 2) {
            if (matters(old, i, now)) {
                put(old[i], KeyStatus.unpack(old[i + 1]));
            }
        }
        return true;
    }

    private boolean matters(long[] table, int index, long now) {
        KeyStatus status = KeyStatus.unpack(table[index + 1]);
        return table[index] != 0
                && (status.doubt() != common.doubt() || !status.window().endedBefore(now - HORIZON_MILLIS));
    }

    private static int indexOf(long[] table, long fingerprint) {
        int mask = table.length - 1;
        int index = (int) (fingerprint << 1) & mask;
        while (table[index] != 0 && table[index] != fingerprint) {
            index = (index + 2) & mask;
        }
        return index;
    }
}
