package dev.understudy.engine.internal.commands.sortedset;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Ranks;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A stretch of a sorted set, between two ranks, two scores or two names. */
sealed interface Range {
    /** The ranks that it covers, counted from the lowest score even when reversed. */
    Ranks ranksIn(SortedSetValue set, boolean reversed, Limit limit);

    /** What the ends of a range are given in. */
    enum By {
        RANK,
        SCORE,
        LEX;

        /** Reads two arguments. Scores and names come with the higher one first if reversed. */
        Range parse(Call call, int index, boolean reversed) {
            byte[] min = call.arg(reversed ? index + 1 : index);
            byte[] max = call.arg(reversed ? index : index + 1);
            return switch (this) {
                case RANK -> new OfRanks(call.integer(index), call.integer(index + 1));
                case SCORE -> new Between(scoreCut(call, min, false), scoreCut(call, max, true), false);
                case LEX -> new Between(nameCut(min, false), nameCut(max, true), true);
            };
        }
    }

    /**
     * The LIMIT option. A negative count takes all the rest.
     *
     * @param wraps whether in a large set a negative offset counts from the end. Otherwise it leaves nothing
     */
    record Limit(long offset, long count, boolean wraps) {
        static final Limit NONE = new Limit(0, -1, false);

        /** As it applies to a range of this length. */
        Limit in(SortedSetValue set, int length) {
            return offset < 0 && wraps && !set.isCompact() ? new Limit(offset + length, count, false) : this;
        }

        /** What is left of {@code [from, to)}, which is empty if they cross. */
        Ranks of(int from, int to, boolean reversed) {
            if (offset < 0 || offset >= to - from) {
                return new Ranks(0, 0);
            }
            int skipped = (int) offset;
            int taken = (int) Math.min(to - from - skipped, count < 0 ? Long.MAX_VALUE : count);
            return reversed
                    ? new Ranks(to - skipped - taken, to - skipped)
                    : new Ranks(from + skipped, from + skipped + taken);
        }
    }

    /** Takes no limit. */
    record OfRanks(long start, long stop) implements Range {
        @Override
        public Ranks ranksIn(SortedSetValue set, boolean reversed, Limit limit) {
            Ranks ranks = Ranks.within(set.size(), start, stop);
            return reversed ? new Ranks(set.size() - ranks.to(), set.size() - ranks.from()) : ranks;
        }
    }

    /** Each end is a cut through the order of the members: a test that those below it pass. */
    record Between(Predicate<Member> belowStart, Predicate<Member> belowEnd, boolean byName) implements Range {
        @Override
        public Ranks ranksIn(SortedSetValue set, boolean reversed, Limit limit) {
            if (byName && set.isCompact() && set.hasMixedScores()) {
                return walk(set.range(0, set.size(), reversed), reversed, limit);
            }
            int from = set.countWhile(belowStart);
            int to = set.countWhile(belowEnd);
            return limit.in(set, Math.max(0, to - from)).of(from, to, reversed);
        }

        /**
         * Where scores differ the names are out of order, and Redis promises nothing. Yet on a compact set its answer
         * is repeatable: from the first name in range, past the offset, up to the next name beyond the range.
         */
        private Ranks walk(List<Member> members, boolean reversed, Limit limit) {
            Predicate<Member> early = reversed ? belowEnd.negate() : belowStart;
            Predicate<Member> late = reversed ? belowStart : belowEnd.negate();
            int size = members.size();
            if (early.test(members.get(size - 1)) || late.test(members.get(0))) {
                return new Ranks(0, 0);
            }
            int first = indexOf(members, 0, early.negate());
            int end = late.test(members.get(first))
                    ? first
                    : indexOf(members, first + (int) Math.max(0, Math.min(limit.offset(), size)), late);
            return reversed ? limit.of(size - end, size - first, true) : limit.of(first, end, false);
        }

        private static int indexOf(List<Member> members, int from, Predicate<Member> test) {
            return IntStream.range(from, members.size())
                    .filter(i -> test.test(members.get(i)))
                    .findFirst()
                    .orElse(members.size());
        }
    }

    /** Reads {@code score} or {@code (score}. */
    private static Predicate<Member> scoreCut(Call call, byte[] text, boolean upper) {
        boolean exclusive = text.length > 0 && text[0] == '(';
        double score = Doubles.parseLeniently(text, exclusive ? 1 : 0);
        if (Double.isNaN(score) || (call.has(Feature.DECIMAL_BOUNDS) && !Doubles.isPlain(text, 0))) {
            throw new CommandException("ERR min or max is not a float");
        }
        return exclusive == upper ? member -> member.score() < score : member -> member.score() <= score;
    }

    /** Reads {@code [name}, {@code (name}, {@code -} or {@code +}. */
    private static Predicate<Member> nameCut(byte[] text, boolean upper) {
        byte mark = text.length == 0 ? 0 : text[0];
        if ((mark == '-' || mark == '+') && (text.length == 1 || text[1] == 0)) {
            return member -> mark == '+';
        }
        if (mark != '(' && mark != '[') {
            throw new CommandException("ERR min or max not valid string range item");
        }
        byte[] name = Arrays.copyOfRange(text, 1, text.length);
        return (mark == '(') == upper
                ? member -> Arrays.compareUnsigned(member.key(), name) < 0
                : member -> Arrays.compareUnsigned(member.key(), name) <= 0;
    }
}
