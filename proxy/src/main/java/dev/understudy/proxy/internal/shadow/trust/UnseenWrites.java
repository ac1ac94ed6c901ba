package dev.understudy.proxy.internal.shadow.trust;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The namespaces in which a script may have written keys on the primary that we cannot name, because it took another
 * branch there than on the shadow, or did not run on the shadow at all. Every key in them is in doubt until they are
 * {@link #settle settled}.
 */
public final class UnseenWrites {
    private static final int MAX_NAMESPACES = 256;

    /** The latest of the writes in one namespace. A newer one is another object. */
    public static final class Doubt {
        private final Set<Key> named;

        private Doubt(Set<Key> named) {
            this.named = named;
        }

        /** False for a key that each of the scripts was known to use, and that was doubted by itself. */
        public boolean covers(Key key) {
            return !named.contains(key);
        }
    }

    private final Map<Namespace, Doubt> doubts = new LinkedHashMap<>();

    /**
     * Puts the namespace in doubt.
     *
     * @param named keys that the caller has doubted one by one
     */
    public void add(Namespace namespace, Set<Key> named) {
        Namespace where = doubts.size() < MAX_NAMESPACES ? namespace : Namespace.all(namespace.database());
        Set<Key> stillNamed = new HashSet<>(named);
        Doubt earlier = doubts.get(where);
        if (earlier != null) {
            stillNamed.retainAll(earlier.named);
        }
        doubts.put(where, new Doubt(stillNamed));
    }

    public Map<Namespace, Doubt> doubts() {
        return new LinkedHashMap<>(doubts);
    }

    /** Each key that either server held in the namespace has been doubted by itself. All others are missing on both. */
    public void settle(Namespace namespace, Doubt doubt) {
        doubts.remove(namespace, doubt);
    }

    boolean mayInclude(Key key) {
        return !doubts.isEmpty() && (covers(Namespace.of(key), key) || covers(Namespace.all(key.database()), key));
    }

    boolean areIn(int database) {
        return doubts.keySet().stream().anyMatch(namespace -> namespace.database() == database);
    }

    private boolean covers(Namespace namespace, Key key) {
        Doubt doubt = doubts.get(namespace);
        return doubt != null && doubt.covers(key);
    }
}
