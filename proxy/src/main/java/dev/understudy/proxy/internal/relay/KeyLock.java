package dev.understudy.proxy.internal.relay;

import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The lock of all the keys with one hash: a readers-writer lock whose holders are connections. */
final class KeyLock {
    static final KeyLock[] NONE = {};

    /** The one connection that holds it, or null if none or several do. */
    private @Nullable Upstream owner;

    private int holders;
    private int exclusiveHolders;
    private long takenInPass;

    /** The last pass over the waiting commands that left someone waiting for it. */
    long wantedInPass = -1;

    int heldWrites;
    int looseWrites;
    /** The count of writes when the last write ended. */
    long lastWrite;

    long lastLooseWrite;

    /** Replies that arrived ahead of the write that caused them, to be journaled after it. */
    @Nullable
    Deque<Runnable> followers;

    /** Newcomers queue behind those who wait, except to join their own connection in the pass that gave it the slot. */
    boolean admits(Upstream upstream, boolean exclusive, long pass, boolean duringPass) {
        if (wantedInPass == pass) {
            return duringPass && owner == upstream && takenInPass == pass;
        }
        return holders == 0 || owner == upstream || (!exclusive && exclusiveHolders == 0);
    }

    void hold(Upstream upstream, boolean exclusive, long pass) {
        if (holders++ == 0) {
            owner = upstream;
            takenInPass = pass;
        } else if (owner != upstream) {
            owner = null;
        }
        exclusiveHolders += exclusive ? 1 : 0;
    }

    void letGo(boolean exclusive) {
        exclusiveHolders -= exclusive ? 1 : 0;
        if (--holders == 0) {
            owner = null;
        }
    }
}
