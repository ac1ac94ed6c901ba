package dev.understudy.proxy.internal.shadow.replay;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.NamespaceScan;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.Namespace;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import java.util.List;
import java.util.Set;

/** Updates the trust in keys for what a script did beyond its single calls, and has what it stored compared. */
public final class ScriptedKeys {
    private static final int REMEMBERED_STREAMS = 1 << 14;

    private final KeyTrust trust;
    private final WriteHistory history;
    private final Copier copier;
    private final NamespaceScan namespaces;

    /** By key ID, when a stream that was in step was first given an ID of the shadow's own. */
    private final BoundedMap<Long, Long> ownIdsSince = new BoundedMap<>(REMEMBERED_STREAMS, since -> 1);

    public ScriptedKeys(KeyTrust trust, WriteHistory history, Copier copier, NamespaceScan namespaces) {
        this.trust = trust;
        this.history = history;
        this.copier = copier;
        this.namespaces = namespaces;
    }

    boolean isSuspect(Key key) {
        return trust.status(key).doubt() == Reason.SUSPECT_KEY;
    }

    /** @param copy whether to have it copied now, and not only when it is next read */
    void doubt(Key key, Reason doubt, boolean copy) {
        trust.doubt(key, doubt);
        if (copy) {
            copier.request(key, doubt == Reason.SUSPECT_KEY);
        }
    }

    /** @param named keys that have been doubted one by one */
    void doubt(Namespace namespace, Set<Key> named) {
        namespaces.doubt(namespace, named);
    }

    /**
     * For an {@code XADD *} or an {@code XTRIM ~}. The stream is not copied yet: a queue's stream of events is long, and
     * the next run would put it out of step again.
     *
     * @param alike whether the primary made the same call
     */
    void enterStreamWrite(Replay call, Key key, boolean alike, long sentAt, long now) {
        KeyStatus before = trust.status(key);
        if (before.doubt() == Reason.NONE) {
            ownIdsSince.put(key.id(), sentAt);
        }
        boolean undisturbed = alike
                && (before.doubt() == Reason.NONE || before.lacksOnlyIds())
                && !before.window().overlaps(sentAt, now);
        trust.set(key, new KeyStatus(before.doubt().or(Reason.NONDETERMINISTIC), before.window(), undisturbed));
        history.add(List.of(key), call.command(), false);
    }

    /** @param skew how far apart the servers' clocks may be */
    void verify(Key key, long sentAt, long skew) {
        boolean ownIds = trust.status(key).lacksOnlyIds();
        copier.verify(key, ownIds ? requireNonNullElse(ownIdsSince.get(key.id()), 0L) - skew : sentAt);
    }
}
