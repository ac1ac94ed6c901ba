package dev.understudy.engine.internal.data.stream;

import java.util.NavigableSet;
import java.util.Objects;

/**
 * Counts the nodes of the radix tree in which Redis would index a set of IDs, for XINFO, without building one. Read as
 * 16 bytes, the IDs have a tree node at the empty prefix, at each whole ID, and at and just below each prefix where
 * they fork.
 */
final class RadixShape {
    private static final int DEPTH = 16;

    private RadixShape() {}

    /** How many nodes the tree gains with an ID that is not yet in the set. */
    static int growth(NavigableSet<StreamId> ids, StreamId id) {
        StreamId below = ids.lower(id);
        StreamId above = ids.higher(id);
        StreamId nearest = above == null || (below != null && shared(id, below) > shared(id, above)) ? below : above;
        if (nearest == null) {
            return 1;
        }
        int fork = shared(id, nearest);
        boolean forksEarly = fork + 1 < DEPTH;
        int growth = forksEarly ? 2 : 1;
        if (!forks(ids, nearest, fork)) {
            growth += fork > 0 && !forks(ids, nearest, fork - 1) ? 1 : 0;
            growth += forksEarly && !forks(ids, nearest, fork + 1) ? 1 : 0;
        }
        return growth;
    }

    /** Whether the IDs that share this many bytes with a member differ in the next. */
    private static boolean forks(NavigableSet<StreamId> ids, StreamId member, int depth) {
        long freeMillis = depth < Long.BYTES ? -1L >>> (8 * depth) : 0;
        long freeSequence = -1L >>> (8 * Math.max(0, depth - Long.BYTES));
        StreamId lowest = ids.ceiling(new StreamId(member.millis() & ~freeMillis, member.sequence() & ~freeSequence));
        StreamId highest = ids.floor(new StreamId(member.millis() | freeMillis, member.sequence() | freeSequence));
        return shared(Objects.requireNonNull(lowest), Objects.requireNonNull(highest)) == depth;
    }

    private static int shared(StreamId a, StreamId b) {
        return a.millis() != b.millis()
                ? Long.numberOfLeadingZeros(a.millis() ^ b.millis()) / 8
                : Long.BYTES + Long.numberOfLeadingZeros(a.sequence() ^ b.sequence()) / 8;
    }
}
