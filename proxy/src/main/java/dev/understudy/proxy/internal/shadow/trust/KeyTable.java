package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;
import java.util.concurrent.TimeUnit;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** The status of every key in one database: a common one, and an open-addressed table of the exceptions. */
final class KeyTable {
    private static final int INITIAL_SLOTS = 16;
    /** No command that is still to be judged was sent so long ago. */
    private static final long HORIZON_MILLIS = TimeUnit.MINUTES.toMillis(5);

    private KeyStatus common;

    /** Whether a pass is under way, after which a key without an entry is trusted. Till then each doubt needs one. */
    private boolean inPass;

    /** When the first of the deadlines that had to be forgotten may pass. */
    private ExpiryWindow forgotten = ExpiryWindow.NONE;

    private long forgottenSlack;
    /** Fingerprints at the even indexes, each followed by its packed status. */
    private long[] cells = new long[2 * INITIAL_SLOTS];

    private int size;
    private int doubted;
    private long firstExpiry = Long.MAX_VALUE;

    KeyTable(KeyStatus common) {
        this.common = common;
    }

    KeyTable emptyCopy() {
        KeyTable copy = new KeyTable(common);
        copy.inPass = inPass;
        return copy;
    }

    /** What takes its place when a doubt falls on all its keys. */
    KeyTable doubting(Reason doubt) {
        return new KeyTable(KeyStatus.of(common.doubt().or(doubt)));
    }

    void beginPass() {
        inPass = common.doubt() != Reason.NONE;
    }

    /** @param complete whether each key that the pass found has been given a status */
    void endPass(boolean complete) {
        if (inPass && complete) {
            common = new KeyStatus(Reason.NONE, forgotten);
        }
        inPass = false;
    }

    long forgottenSlack() {
        return forgottenSlack;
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
        } else if (status.equals(common) && !inPass) {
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
        LongPredicate matters = bits -> matters(KeyStatus.unpack(bits), now);
        boolean grow = entries().filter(i -> matters.test(cells[i + 1])).count() > slots() / 2;
        if (grow && !mayGrow) {
            return false;
        }
        rebuild(grow ? 2 * slots() : slots(), i -> matters.test(cells[i + 1]));
        return true;
    }

    /**
     * Forgets the trusted keys that expire last, until a third of the slots are in use. They take the common status,
     * which from then on allows for their deadlines. Says whether there were enough of them.
     */
    boolean shed() {
        int excess = size - slots() / 3;
        if (excess <= 0 || size - doubted < excess) {
            return false;
        }
        long[] ranks =
                entries().filter(this::isTrusted).mapToLong(this::rank).sorted().toArray();
        long cut = ranks[ranks.length - excess];
        IntPredicate goes = i -> isTrusted(i) && rank(i) >= cut;
        entries()
                .filter(goes)
                .forEach(i -> forget(KeyStatus.unpack(cells[i + 1]).window()));
        if (common.doubt() == Reason.NONE) {
            common = new KeyStatus(Reason.NONE, forgotten);
        }
        rebuild(slots(), goes.negate());
        return true;
    }

    private void forget(ExpiryWindow window) {
        if (window.exists()) {
            forgotten = ExpiryWindow.from(forgotten.and(window).start());
            forgottenSlack = Math.max(forgottenSlack, window.isEndless() ? 0 : window.slack());
        }
    }

    private boolean isTrusted(int index) {
        return KeyStatus.unpack(cells[index + 1]).doubt() == Reason.NONE;
    }

    /** By deadline, and after those the keys that have none, in no particular order. */
    private long rank(int index) {
        ExpiryWindow window = KeyStatus.unpack(cells[index + 1]).window();
        return window.exists() ? window.start() : (1L << ExpiryWindow.START_BITS) + (cells[index] >>> 32);
    }

    private IntStream entries() {
        return IntStream.range(0, slots()).map(slot -> 2 * slot).filter(index -> cells[index] != 0);
    }

    private void rebuild(int slots, IntPredicate stays) {
        long[] fresh = new long[2 * slots];
        size = 0;
        doubted = 0;
        entries().filter(stays).forEach(index -> {
            System.arraycopy(cells, index, fresh, indexOf(fresh, cells[index]), 2);
            size++;
            doubted += isTrusted(index) ? 0 : 1;
        });
        cells = fresh;
    }

    private boolean matters(KeyStatus status, long now) {
        return inPass
                || status.doubt() != common.doubt()
                || status.undisturbed() != common.undisturbed()
                || (status.window().exists()
                        ? !status.window().endedBefore(now - HORIZON_MILLIS)
                        : common.window().exists());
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
