package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of nodes keyed by bytes, which resizes a little at a time and can be scanned while it changes.
 *
 * <p>A bucket is chosen by the <em>top</em> bits of the hash, so a table of any size lists its nodes in hash order.
 * That makes both hard parts simple. A resize moves buckets in that order, so one boundary says which of the two
 * tables holds a hash. And a scan's cursor is just the next hash to visit, which means the same after any resize.
 *
 * <p>Buckets and chains hold the nodes' numbers, which are their places in a list, counted from 1. With references in
 * the buckets, every young collection would search the whole table for new nodes, which takes 70 ms at three million.
 */
public final class Dict<N extends Dict.Node> implements Iterable<N> {
    private static final long HASH_SPACE = 1L << 32;
    private static final int MIN_BUCKETS = 4;
    private static final int MAX_BUCKETS = 1 << 30;
    private static final int BUCKETS_MOVED_PER_CHANGE = 16;
    private static final int EMPTY_BUCKETS_PER_SCANNED_NODE = 10;
    private static final int NONE = 0;
    private static final int PREFETCH_DEPTH = 2;

    /** A key. Subclass it to store something with the key, at no further object's cost. */
    public static class Node {
        final byte[] key;
        final int hash;

        int next;

        public Node(byte[] key) {
            this.key = key;
            this.hash = ByteHash.of(key);
        }

        public final byte[] key() {
            return key;
        }
    }

    private final PagedList<N> nodes = new PagedList<>();
    private int[] table = new int[MIN_BUCKETS];
    /** During a resize, the new table: it holds the hashes below {@link #boundary}. Otherwise the same as table. */
    private int[] resized = table;

    private long boundary;

    public int size() {
        return nodes.size();
    }

    public @Nullable N get(byte[] key) {
        int hash = ByteHash.of(key);
        for (N node = chainAt(Integer.toUnsignedLong(hash)); node != null; node = numbered(node.next)) {
            if (node.hash == hash && Arrays.equals(node.key, key)) {
                return node;
            }
        }
        return null;
    }

    /**
     * Reads what looking up these keys will read, one step for all of them and then the next, so that the processor
     * waits for many cache misses at once. Java has no prefetch instruction, so the loads are real.
     *
     * @param touch reads what the caller will want from a node
     * @return a sum of what was read, which the caller must store or the JIT drops the loads
     */
    public int prefetch(byte[][] keys, ToIntFunction<N> touch) {
        int[] hashes = new int[keys.length];
        int[] numbers = new int[keys.length];

        for (int i = 0; i < keys.length; i++) {
            hashes[i] = ByteHash.of(keys[i]);
        }
        for (int i = 0; i < keys.length; i++) {
            numbers[i] = headAt(Integer.toUnsignedLong(hashes[i]));
        }
        int sum = 0;
        for (int depth = 0; depth < PREFETCH_DEPTH; depth++) {
            for (int number : numbers) {
                sum += number == NONE ? 0 : nodes.get(number - 1).hash;
            }
            for (int i = 0; i < keys.length; i++) {
                N node = numbered(numbers[i]);
                numbers[i] = node == null || node.hash == hashes[i] ? numbers[i] : node.next;
            }
        }
        for (int number : numbers) {
            N node = numbered(number);
            sum += node == null ? 0 : node.key.length + touch.applyAsInt(node);
        }
        return sum;
    }

    /** Adds a node whose key is not here yet. */
    public void add(N node) {
        resizeALittle();
        nodes.add(node);
        link(size(), tableOf(Integer.toUnsignedLong(node.hash)));
    }

    public @Nullable N remove(byte[] key) {
        N node = get(key);
        if (node != null) {
            remove(node);
        }
        return node;
    }

    /** Removes a node that is in this table. */
    public void remove(N node) {
        resizeALittle();
        int vacant = relink(node, node.next);
        if (vacant != size()) {
            N last = nodes.get(size() - 1);
            relink(last, vacant);
            nodes.set(vacant - 1, last);
        }
        nodes.removeLast();
    }

    /** Any node, each as likely as another. The table must not be empty. */
    public N random(RandomGenerator random) {
        if (size() == 0) {
            throw new NoSuchElementException();
        }
        return nodes.get(random.nextInt(size()));
    }

    /**
     * Visits about {@code count} nodes from a cursor, 0 at first. A node that is here for a whole scan is visited
     * exactly once. The visitor must not change the table.
     *
     * @return the next cursor, 0 at the end
     */
    public long scan(long cursor, long count, Consumer<N> visitor) {
        long position = cursor & (HASH_SPACE - 1);
        long bucketsLeft = Math.min(count, HASH_SPACE) * EMPTY_BUCKETS_PER_SCANNED_NODE;
        for (long visited = 0; position < HASH_SPACE && visited < count && bucketsLeft > 0; bucketsLeft--) {
            for (N node = chainAt(position); node != null; node = numbered(node.next)) {
                if (Integer.toUnsignedLong(node.hash) >= position) {
                    visitor.accept(node);
                    visited++;
                }
            }
            position = endOfBucket(position);
        }
        return position & (HASH_SPACE - 1);
    }

    /** The table must not change while it is iterated. */
    @Override
    public Iterator<N> iterator() {
        return new Iterator<>() {
            private long position;
            private @Nullable N upcoming;

            @Override
            public boolean hasNext() {
                while (upcoming == null && position < HASH_SPACE) {
                    upcoming = chainAt(position);
                    position = endOfBucket(position);
                }
                return upcoming != null;
            }

            @Override
            public N next() {
                N node = hasNext() ? upcoming : null;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                upcoming = numbered(node.next);
                return node;
            }
        };
    }

    private int[] tableOf(long position) {
        return position < boundary ? resized : table;
    }

    private int headAt(long position) {
        int[] buckets = tableOf(position);
        return buckets[indexOf(position, buckets)];
    }

    private @Nullable N chainAt(long position) {
        return numbered(headAt(position));
    }

    private @Nullable N numbered(int number) {
        return number == NONE ? null : nodes.get(number - 1);
    }

    private long endOfBucket(long position) {
        int[] buckets = tableOf(position);
        long end = (indexOf(position, buckets) + 1) * (HASH_SPACE / buckets.length);
        return position < boundary ? Math.min(end, boundary) : end;
    }

    private static int indexOf(long position, int[] buckets) {
        return (int) ((position * buckets.length) >>> 32);
    }

    private void link(int number, int[] buckets) {
        N node = nodes.get(number - 1);
        int index = indexOf(Integer.toUnsignedLong(node.hash), buckets);
        node.next = buckets[index];
        buckets[index] = number;
    }

    /** Makes whatever leads to the node lead to another number, and gives the node's own. */
    private int relink(N node, int other) {
        long position = Integer.toUnsignedLong(node.hash);
        int number = headAt(position);
        N before = null;
        for (N at = nodes.get(number - 1); at != node; at = nodes.get(number - 1)) {
            before = at;
            number = at.next;
        }
        if (before == null) {
            int[] buckets = tableOf(position);
            buckets[indexOf(position, buckets)] = other;
        } else {
            before.next = other;
        }
        return number;
    }

    private void resizeALittle() {
        if (resized == table) {
            if (size() >= table.length && table.length < MAX_BUCKETS) {
                resized = new int[table.length * 2];
            } else if (size() < table.length / 8) {
                resized = new int[Math.max(MIN_BUCKETS, table.length / 4)];
            } else {
                return;
            }
        }
        int first = indexOf(boundary, table);
        int end = Math.min(first + BUCKETS_MOVED_PER_CHANGE, table.length);
        for (int index = first; index < end; index++) {
            for (int number = table[index]; number != NONE; number = table[index]) {
                table[index] = nodes.get(number - 1).next;
                link(number, resized);
            }
        }
        boundary = end * (HASH_SPACE / table.length);
        if (boundary == HASH_SPACE) {
            table = resized;
            boundary = 0;
        }
    }
}
