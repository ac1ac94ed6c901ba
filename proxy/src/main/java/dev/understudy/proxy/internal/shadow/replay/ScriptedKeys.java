package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.NamespaceScan;
import dev.understudy.proxy.internal.shadow.copy.NewestEntries;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.Namespace;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import java.util.List;
import java.util.Set;

/** Updates the trust in keys for what a script did beyond its single calls, and has what it stored compared. */
public final class ScriptedKeys {

    private final KeyTrust trust;
    private final WriteHistory history;
    private final Copier copier;
    private final NamespaceScan namespaces;

    private final NewestEntries newestEntries;

    public ScriptedKeys(
            KeyTrust trust,
            WriteHistory history,
            Copier copier,
            NamespaceScan namespaces,
            NewestEntries newestEntries) {
        this.trust = trust;
        this.history = history;
        this.copier = copier;
        this.namespaces = namespaces;
        this.newestEntries = newestEntries;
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
     * For an {@code XADD *} or an {@code XTRIM ~}. The stream is not copied until something reads it.
     *
     * @param alike whether the primary made the same call
     */
    void enterStreamWrite(Replay call, Key key, boolean alike, long sentAt, long now) {
        KeyStatus before = trust.status(key);
        boolean undisturbed = alike && !before.window().overlaps(sentAt, now);
        newestEntries.added(key, call.exchange().traits().reply() == Rule.GENERATED_ID ? 1 : 0, sentAt);
        trust.set(
                key,
                new KeyStatus(
                        undisturbed ? Reason.NONDETERMINISTIC : before.doubt().or(Reason.NONDETERMINISTIC),
                        before.window(),
                        undisturbed));
        history.add(List.of(key), call.command(), false);
    }

    /** @param skew how far apart the servers' clocks may be */
    void verify(Key key, long sentAt, long skew) {
        if (trust.status(key).lacksOnlyIds()) {
            newestEntries.verify(key, skew);
        } else {
            copier.verify(key, sentAt);
        }
    }
}
