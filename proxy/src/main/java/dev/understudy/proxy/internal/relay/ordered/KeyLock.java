package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.proxy.internal.order.CallQueue;
import org.jspecify.annotations.Nullable;

/** The lock of all the keys with one hash: a readers-writer lock whose holders are connections. */
final class KeyLock {
    static final KeyLock[] NONE = {};

    /** The one connection that holds it, or null if none or several do. */
    private @Nullable CallQueue owner;

    private int holders;
    private int exclusiveHolders;
    private long takenInPass;

    /** The last pass over the waiting commands that left someone waiting for it. */
    long wantedInPass = -1;

    /** Newcomers queue behind those who wait, except to join their own connection in the pass that gave it the slot. */
    boolean admits(CallQueue connection, boolean exclusive, long pass, boolean duringPass) {
        if (wantedInPass == pass) {
            return duringPass && owner == connection && takenInPass == pass;
        }
        return holders == 0 || owner == connection || (!exclusive && exclusiveHolders == 0);
    }

    void hold(CallQueue connection, boolean exclusive, long pass) {
        if (holders++ == 0) {
            owner = connection;
            takenInPass = pass;
        } else if (owner != connection) {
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
