package dev.understudy.engine.internal.data;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Members in order of score and then of name, each found by its rank in logarithmic time.
 *
 * <p>It is a weight-balanced tree: the subtree sizes that give ranks also keep the balance. The members are its nodes,
 * and can be in a {@link Dict} at the same time, so a sorted set needs one object for each.
 */
public final class ScoreTree {
    /** A subtree may weigh this many times its sibling. With 2 for the choice of rotation, one always suffices. */
    private static final int MAX_IMBALANCE = 3;

    private static final int DOUBLE_ROTATION_RATIO = 2;

    /** A name with a score. */
    public static final class Member extends Dict.Node {
        private double score;
        private int size;
        private @Nullable Member left;
        private @Nullable Member right;

        public Member(byte[] name, double score) {
            super(name);
            this.score = score;
        }

        public double score() {
            return score;
        }

        /** By score, with 0 and -0 equal, and then by name. */
        public static int compare(Member a, Member b) {
            return a.score == b.score ? Arrays.compareUnsigned(a.key, b.key) : Double.compare(a.score, b.score);
        }

        private boolean precedes(Member other) {
            return compare(this, other) < 0;
        }
    }

    private @Nullable Member root;

    /** Adds a member that is in no tree. */
    public void add(Member member) {
        member.left = null;
        member.right = null;
        member.size = 1;
        root = insert(root, member);
    }

    /** Removes a member of this tree. */
    public void remove(Member member) {
        root = delete(Objects.requireNonNull(root), member);
    }

    public void rescore(Member member, double score) {
        remove(member);
        member.score = score;
        add(member);
    }

    public int rankOf(Member member) {
        return countWhile(other -> other != member && other.precedes(member));
    }

    /** How many members pass a test that holds up to some rank and not beyond. */
    public int countWhile(Predicate<Member> test) {
        int count = 0;
        Member node = root;
        while (node != null) {
            if (test.test(node)) {
                count += weight(node.left);
                node = node.right;
            } else {
                node = node.left;
            }
        }
        return count;
    }

    /** A new list of the members with ranks in {@code [from, to)}. */
    public List<Member> range(int from, int to) {
        List<Member> members = new ArrayList<>(to - from);
        collect(root, from, to, members);
        return members;
    }

    /** The members in order, past those that {@link #countWhile} would count. The tree must not change meanwhile. */
    public Iterator<Member> iteratorAfter(Predicate<Member> test) {
        Deque<Member> pending = new ArrayDeque<>();
        Member node = root;
        while (node != null) {
            if (test.test(node)) {
                node = node.right;
            } else {
                pending.push(node);
                node = node.left;
            }
        }
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return !pending.isEmpty();
            }

            @Override
            public Member next() {
                Member next = pending.pop();
                for (Member later = next.right; later != null; later = later.left) {
                    pending.push(later);
                }
                return next;
            }
        };
    }

    private static void collect(@Nullable Member node, int from, int to, List<Member> members) {
        if (node != null && to > 0 && from < node.size) {
            int rank = size(node.left);
            collect(node.left, from, to, members);
            if (from <= rank && rank < to) {
                members.add(node);
            }
            collect(node.right, from - rank - 1, to - rank - 1, members);
        }
    }

    private static Member insert(@Nullable Member node, Member member) {
        if (node == null) {
            return member;
        }
        node.size++;
        return member.precedes(node)
                ? withLeft(node, insert(node.left, member))
                : withRight(node, insert(node.right, member));
    }

    private static @Nullable Member delete(Member node, Member member) {
        if (node == member) {
            return join(node.left, node.right);
        }
        node.size--;
        return member.precedes(node)
                ? withLeft(node, delete(Objects.requireNonNull(node.left), member))
                : withRight(node, delete(Objects.requireNonNull(node.right), member));
    }

    /** Makes one tree of two siblings, under the first member of the right one. */
    private static @Nullable Member join(@Nullable Member left, @Nullable Member right) {
        if (left == null || right == null) {
            return left == null ? right : left;
        }
        Member first = right;
        while (first.left != null) {
            first = first.left;
        }
        Member rest = delete(right, first);
        return withRight(link(left, first, rest), rest);
    }

    /** The sibling's weight follows from the node's size, which spares a cache miss at each level. */
    private static Member withLeft(Member node, @Nullable Member child) {
        if (node.left != child) {
            node.left = child;
        }
        return balance(node, weight(child), weight(node) - weight(child));
    }

    private static Member withRight(Member node, @Nullable Member child) {
        if (node.right != child) {
            node.right = child;
        }
        return balance(node, weight(node) - weight(child), weight(child));
    }

    private static Member balance(Member node, long leftWeight, long rightWeight) {
        if (rightWeight > MAX_IMBALANCE * leftWeight) {
            Member heavy = Objects.requireNonNull(node.right);
            boolean once = weight(heavy.left) < DOUBLE_ROTATION_RATIO * weight(heavy.right);
            return rotateLeft(node, once ? heavy : rotateRight(heavy, Objects.requireNonNull(heavy.left)));
        }
        if (leftWeight > MAX_IMBALANCE * rightWeight) {
            Member heavy = Objects.requireNonNull(node.left);
            boolean once = weight(heavy.right) < DOUBLE_ROTATION_RATIO * weight(heavy.left);
            return rotateRight(node, once ? heavy : rotateLeft(heavy, Objects.requireNonNull(heavy.right)));
        }
        return node;
    }

    private static Member rotateLeft(Member node, Member right) {
        return link(link(node.left, node, right.left), right, right.right);
    }

    private static Member rotateRight(Member node, Member left) {
        return link(left.left, left, link(left.right, node, node.right));
    }

    private static Member link(@Nullable Member left, Member node, @Nullable Member right) {
        node.left = left;
        node.right = right;
        node.size = size(left) + 1 + size(right);
        return node;
    }

    private static int size(@Nullable Member node) {
        return node == null ? 0 : node.size;
    }

    private static int weight(@Nullable Member node) {
        return size(node) + 1;
    }
}
