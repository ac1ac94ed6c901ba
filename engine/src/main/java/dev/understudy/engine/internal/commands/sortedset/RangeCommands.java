package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Ranks;
import dev.understudy.engine.internal.commands.sortedset.Range.By;
import dev.understudy.engine.internal.commands.sortedset.Range.Limit;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Listing, counting, storing and removing a {@link Range}. */
public final class RangeCommands {
    public static final List<Command> ROWS = List.of(
            new Command("zrange", -4, Keys.FIRST, call -> zrange(call, null, false), READONLY),
            new Command("zrevrange", -4, Keys.FIRST, call -> zrange(call, By.RANK, true), READONLY),
            new Command("zrangebyscore", -4, Keys.FIRST, call -> zrange(call, By.SCORE, false), READONLY),
            new Command("zrevrangebyscore", -4, Keys.FIRST, call -> zrange(call, By.SCORE, true), READONLY),
            new Command("zrangebylex", -4, Keys.FIRST, call -> zrange(call, By.LEX, false), READONLY),
            new Command("zrevrangebylex", -4, Keys.FIRST, call -> zrange(call, By.LEX, true), READONLY),
            new Command("zrangestore", -5, Keys.FIRST_TWO, RangeCommands::zrangestore, WRITE, DENYOOM),
            new Command("zcount", 4, Keys.FIRST, call -> count(call, By.SCORE), READONLY, FAST),
            new Command("zlexcount", 4, Keys.FIRST, call -> count(call, By.LEX), READONLY, FAST),
            new Command("zremrangebyrank", 4, Keys.FIRST, call -> remove(call, By.RANK), WRITE),
            new Command("zremrangebyscore", 4, Keys.FIRST, call -> remove(call, By.SCORE), WRITE),
            new Command("zremrangebylex", 4, Keys.FIRST, call -> remove(call, By.LEX), WRITE));

    private record Query(Range range, boolean reversed, Limit limit, boolean withScores) {
        List<Member> membersOf(@Nullable SortedSetValue set) {
            if (set == null) {
                return List.of();
            }
            Ranks ranks = range.ranksIn(set, reversed, limit);
            return set.range(ranks.from(), ranks.to(), reversed);
        }
    }

    private RangeCommands() {}

    /**
     * ZRANGE key start stop [BYSCORE | BYLEX] [REV] [LIMIT offset count] [WITHSCORES], and its older forms, whose
     * names fix the kind of range and its direction.
     */
    private static Reply zrange(Call call, @Nullable By fixed, boolean reversed) {
        Query query = parse(call, 2, fixed, reversed);
        return Scores.list(call, query.membersOf(SortedSetCommands.set(call)), query.withScores);
    }

    /** ZRANGESTORE destination source min max [BYSCORE | BYLEX] [REV] [LIMIT offset count] */
    private static Reply zrangestore(Call call) {
        List<Member> members =
                parse(call, 3, null, false).membersOf(call.db().source(call.arg(2), SortedSetValue.class));
        call.db().store(call.arg(1), SortedSetValue.of(members, call.config()), EventClass.ZSET, "zrangestore");
        return Reply.integer(members.size());
    }

    /** ZCOUNT | ZLEXCOUNT key min max */
    private static Reply count(Call call, By by) {
        Range range = by.parse(call, 2, false);
        SortedSetValue set = SortedSetCommands.set(call);
        return Reply.integer(
                set == null ? 0 : range.ranksIn(set, false, Limit.NONE).count());
    }

    /** ZREMRANGEBYRANK | ZREMRANGEBYSCORE | ZREMRANGEBYLEX key min max */
    private static Reply remove(Call call, By by) {
        Query query = new Query(by.parse(call, 2, false), false, Limit.NONE, false);
        SortedSetValue set = SortedSetCommands.set(call);
        List<Member> members = query.membersOf(set);
        if (set != null && !members.isEmpty()) {
            members.forEach(set::remove);
            call.db().changed(call.arg(1), EventClass.ZSET, call.command().name());
        }
        return Reply.integer(members.size());
    }

    private static Query parse(Call call, int rangeIndex, @Nullable By fixed, boolean fixedReversed) {
        By by = fixed == null ? By.RANK : fixed;
        boolean reversed = fixedReversed;
        boolean withScores = false;
        Limit limit = Limit.NONE;
        int next = rangeIndex + 2;
        while (next < call.count()) {
            String option = call.keyword(next++);
            if (option.equals("WITHSCORES") && call.command().has(READONLY)) {
                withScores = true;
            } else if (option.equals("LIMIT") && next + 1 < call.count()) {
                limit = new Limit(
                        call.integer(next), call.integer(next + 1), call.has(Feature.NEGATIVE_OFFSET_FROM_END));
                next += 2;
            } else if (option.equals("REV") && fixed == null && !reversed) {
                reversed = true;
            } else if ((option.equals("BYSCORE") || option.equals("BYLEX")) && fixed == null && by == By.RANK) {
                by = option.equals("BYLEX") ? By.LEX : By.SCORE;
            } else {
                throw CommandException.syntax();
            }
        }
        check(by, limit, withScores);
        return new Query(by.parse(call, rangeIndex, reversed), reversed, limit, withScores);
    }

    private static void check(By by, Limit limit, boolean withScores) {
        // Redis does not notice a LIMIT whose count is -1, and ignores its offset.
        if (by == By.RANK && limit.count() != -1) {
            throw new CommandException(
                    "ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
        }
        if (by == By.LEX && withScores) {
            throw new CommandException("ERR syntax error, WITHSCORES not supported in combination with BYLEX");
        }
    }
}
