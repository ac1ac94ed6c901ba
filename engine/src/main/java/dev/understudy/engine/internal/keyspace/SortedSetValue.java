package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Footprint;
import dev.understudy.engine.internal.data.ScoreTree;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;

/** A sorted set, which lists its members from the lowest score up. It is stored the same way at any size. */
public final class SortedSetValue extends DictCollection<Member> {
    private static final int EMPTY_SIZE = 120;
    private static final int MEMBER_SIZE = 56;

    private final ScoreTree byScore = new ScoreTree();
    private boolean compact = true;
    private long footprint = EMPTY_SIZE;

    /** Adds a member that is not here yet. The array is kept, and must not change. */
    public void add(byte[] name, double score, Config limits) {
        compact = compact && fitsCompact(size() + 1, name, limits);
        insert(name, score);
    }

    /** A set of members with distinct names. Unlike one built by {@link #add}, it knows its encoding from the start. */
    public static SortedSetValue of(List<Member> members, Config limits) {
        SortedSetValue set = new SortedSetValue();
        set.compact = members.stream().allMatch(member -> fitsCompact(members.size(), member.key(), limits));
        members.forEach(member -> set.insert(member.key(), member.score()));
        return set;
    }

    public void rescore(Member member, double score) {
        byScore.rescore(member, asStored(score));
    }

    public void remove(Member member) {
        byName.remove(member);
        byScore.remove(member);
        footprint -= MEMBER_SIZE + Footprint.of(member.key());
    }

    @Override
    public boolean remove(byte[] name) {
        Member member = get(name);
        if (member != null) {
            remove(member);
        }
        return member != null;
    }

    public int rankOf(Member member) {
        return byScore.rankOf(member);
    }

    /** See {@link ScoreTree#countWhile}. */
    public int countWhile(Predicate<Member> test) {
        return byScore.countWhile(test);
    }

    /** See {@link ScoreTree#iteratorAfter}. */
    public Iterator<Member> iteratorAfter(Predicate<Member> test) {
        return byScore.iteratorAfter(test);
    }

    /** A new list of the members with ranks in {@code [from, to)}, the highest first if reversed. */
    public List<Member> range(int from, int to, boolean reversed) {
        List<Member> members = byScore.range(from, to);
        if (reversed) {
            Collections.reverse(members);
        }
        return members;
    }

    public boolean hasMixedScores() {
        if (isGone()) {
            return false;
        }
        double lowest = iterator().next().score();
        return countWhile(member -> member.score() == lowest) < size();
    }

    /** Stops being compact, whatever the size. */
    public void expand() {
        compact = false;
    }

    private static boolean fitsCompact(int size, byte[] name, Config limits) {
        return size <= limits.number(Setting.ZSET_MAX_LISTPACK_ENTRIES)
                && name.length <= limits.number(Setting.ZSET_MAX_LISTPACK_VALUE);
    }

    private void insert(byte[] name, double score) {
        Member member = new Member(name, asStored(score));
        byName.add(member);
        byScore.add(member);
        footprint += MEMBER_SIZE + Footprint.of(name);
    }

    /** Redis's compact form keeps whole scores as integers, which loses the sign of -0. */
    private double asStored(double score) {
        return compact && score == 0 ? 0 : score;
    }

    @Override
    public boolean isCompact() {
        return compact;
    }

    @Override
    public Iterator<Member> iterator() {
        return iteratorAfter(member -> false);
    }

    @Override
    public ValueType type() {
        return ValueType.ZSET;
    }

    @Override
    public String encoding() {
        return compact ? "listpack" : "skiplist";
    }

    @Override
    public long footprint() {
        return footprint;
    }

    @Override
    public SortedSetValue copy() {
        SortedSetValue copy = new SortedSetValue();
        copy.compact = compact;
        forEach(member -> copy.insert(member.key(), member.score()));
        return copy;
    }
}
