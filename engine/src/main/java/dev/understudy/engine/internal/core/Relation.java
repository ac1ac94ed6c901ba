package dev.understudy.engine.internal.core;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A many-to-many relation that is quick to read from either side. Each side keeps the order of adding. */
final class Relation<L, R> {
    private final Map<L, Set<R>> rights = new LinkedHashMap<>();
    private final Map<R, Set<L>> lefts = new LinkedHashMap<>();

    boolean isEmpty() {
        return rights.isEmpty();
    }

    Set<L> lefts() {
        return rights.keySet();
    }

    Set<R> rightsOf(L left) {
        return rights.getOrDefault(left, Set.of());
    }

    Set<L> leftsOf(R right) {
        return lefts.getOrDefault(right, Set.of());
    }

    void add(L left, R right) {
        rights.computeIfAbsent(left, unused -> new LinkedHashSet<>()).add(right);
        lefts.computeIfAbsent(right, unused -> new LinkedHashSet<>()).add(left);
    }

    void remove(L left, R right) {
        unlink(rights, left, right);
        unlink(lefts, right, left);
    }

    /** Removes every pair with this left side, and returns their right sides. */
    List<R> removeLeft(L left) {
        List<R> removed = List.copyOf(rightsOf(left));
        removed.forEach(right -> remove(left, right));
        return removed;
    }

    void removeRight(R right) {
        List.copyOf(leftsOf(right)).forEach(left -> remove(left, right));
    }

    private static <A, B> void unlink(Map<A, Set<B>> side, A from, B to) {
        Set<B> linked = side.get(from);
        if (linked != null && linked.remove(to) && linked.isEmpty()) {
            side.remove(from);
        }
    }
}
