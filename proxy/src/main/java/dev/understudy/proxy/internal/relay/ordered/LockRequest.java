package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.proxy.internal.order.KeyAccess;

/** One command's, transaction's or probe's claim on its keys. The fields that change belong to {@link KeyLocks}. */
final class LockRequest {
    final KeyAccess access;
    KeyLock[] slots = KeyLock.NONE;
    boolean held;

    LockRequest(KeyAccess access) {
        this.access = access;
    }

    boolean isExclusive() {
        return access.writes() || access.isGlobal();
    }
}
