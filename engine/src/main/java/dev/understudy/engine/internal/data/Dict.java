package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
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
 */
public final class Dict<N extends Dict.Node> implements Iterable<N> {
    private static final long HASH_SPACE = 1L << 32;
    private static final int MIN_BUCKETS = 4;
    private static final int MAX_BUCKETS = 1 << 30;
    private static final int BUCKETS_MOVED_PER_CHANGE = 16;
    private static final int EMPTY_BUCKETS_PER_SCANNED_NODE = 10;
    private static final int USUAL_CHAIN_LIMIT = 4;
    private static final int PREFETCH_DEPTH = 2;

    /** A key. Subclass it to store something with the key, at no further object's cost. */
    public static class Node {
        final byte[] key;
        final int hash;

        @Nullable
        Node next;

        public Node(byte[] key) {
            this.key = key;
            this.hash = ByteHash.of(key);
        }

        public final byte[] key() {
            return key;
        }
    }

    private @Nullable Node[] table = new Node[MIN_BUCKETS];
    /** During a resize, the new table: it holds the hashes below {@link #boundary}. Otherwise the same as table. */
    private @Nullable Node[] resized = table;

    private long boundary;
    private int size;

    public int size() {
        return size;
    }

    public @Nullable N get(byte[] key) {
        int hash = ByteHash.of(key);
        for (Node node = chainAt(Integer.toUnsignedLong(hash)); node != null; node = node.next) {
            if (node.hash == hash && Arrays.equals(node.key, key)) {
                return cast(node);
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
        @Nullable Node[] nodes = new Node[keys.length];
        for (int i = 0; i < keys.length; i++) {
            hashes[i] = ByteHash.of(keys[i]);
        }
        for (int i = 0; i < keys.length; i++) {
            nodes[i] = chainAt(Integer.toUnsignedLong(hashes[i]));
        }
        int sum = 0;
        for (int depth = 0; depth < PREFETCH_DEPTH; depth++) {
            for (Node node : nodes) {
                sum += node == null ? 0 : node.hash;
            }
            for (int i = 0; i < keys.length; i++) {
                Node node = nodes[i];
                nodes[i] = node == null || node.hash == hashes[i] ? node : node.next;
            }
        }
        for (Node node : nodes) {
            sum += node == null ? 0 : node.key.length + touch.applyAsInt(cast(node));
        }
        return sum;
    }

    /** Adds a node whose key is not here yet. */
    public void add(N node) {
        resizeALittle();
        link(node, tableOf(Integer.toUnsignedLong(node.hash)));
        size++;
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
        long position = Integer.toUnsignedLong(node.hash);
        @Nullable Node[] buckets = tableOf(position);
        int index = indexOf(position, buckets);
        Node before = Objects.requireNonNull(buckets[index]);
        if (before == node) {
            buckets[index] = node.next;
        } else {
            while (before.next != node) {
                before = Objects.requireNonNull(before.next);
            }
            before.next = node.next;
        }
        size--;
    }

    /** Any node, each about as likely as another. The table must not be empty. */
    public N random(RandomGenerator random) {
        if (size == 0) {
            throw new NoSuchElementException();
        }
        resizeALittle();
        while (true) {
            Node node = chainAt(Integer.toUnsignedLong(random.nextInt()));
            int length = 0;
            for (Node n = node; n != null; n = n.next) {
                length++;
            }
            // Drawing a place that may be vacant keeps a node alone in its bucket from being favoured.
            for (int place = random.nextInt(Math.max(length, USUAL_CHAIN_LIMIT)); node != null; node = node.next) {
                if (place-- == 0) {
                    return cast(node);
                }
            }
        }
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
            for (Node node = chainAt(position); node != null; node = node.next) {
                if (Integer.toUnsignedLong(node.hash) >= position) {
                    visitor.accept(cast(node));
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
            private @Nullable Node upcoming;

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
                Node node = hasNext() ? upcoming : null;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                upcoming = node.next;
                return cast(node);
            }
        };
    }

    private @Nullable Node[] tableOf(long position) {
        return position < boundary ? resized : table;
    }

    private @Nullable Node chainAt(long position) {
        @Nullable Node[] buckets = tableOf(position);
        return buckets[indexOf(position, buckets)];
    }

    private long endOfBucket(long position) {
        @Nullable Node[] buckets = tableOf(position);
        long end = (indexOf(position, buckets) + 1) * (HASH_SPACE / buckets.length);
        return position < boundary ? Math.min(end, boundary) : end;
    }

    private static int indexOf(long position, @Nullable Node[] buckets) {
        return (int) ((position * buckets.length) >>> 32);
    }

    private static void link(Node node, @Nullable Node[] buckets) {
        int index = indexOf(Integer.toUnsignedLong(node.hash), buckets);
        node.next = buckets[index];
        buckets[index] = node;
    }

    private void resizeALittle() {
        if (resized == table) {
            if (size >= table.length && table.length < MAX_BUCKETS) {
                resized = new Node[table.length * 2];
            } else if (size < table.length / 8) {
                resized = new Node[Math.max(MIN_BUCKETS, table.length / 4)];
            } else {
                return;
            }
        }
        int first = indexOf(boundary, table);
        int end = Math.min(first + BUCKETS_MOVED_PER_CHANGE, table.length);
        for (int index = first; index < end; index++) {
            for (Node node = table[index]; node != null; node = table[index]) {
                table[index] = node.next;
                link(node, resized);
            }
        }
        boundary = end * (HASH_SPACE / table.length);
        if (boundary == HASH_SPACE) {
            table = resized;
            boundary = 0;
        }
    }

    @SuppressWarnings("unchecked") // Only an N is ever added.
    private N cast(Node node) {
        return (N) node;
    }
}
