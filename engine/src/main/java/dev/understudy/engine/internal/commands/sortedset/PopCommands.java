package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.config.Feature.SCRIPTS_CALL_BLOCKING_POPS;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.MultiPop;
import dev.understudy.engine.internal.core.Blocking;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Taking the lowest or highest members of sorted sets, at once or as soon as there are some. */
public final class PopCommands {
    private static final Keys BEFORE_TIMEOUT = Keys.range(1, -2, 1);
    private static final MultiPop<End> MULTI_POP = new MultiPop<>(ValueType.ZSET, End.class, PopCommands::popPairs);

    public static final List<Command> ROWS = List.of(
            new Command("zpopmin", -2, Keys.FIRST, call -> zpop(call, End.MIN), WRITE, FAST),
            new Command("zpopmax", -2, Keys.FIRST, call -> zpop(call, End.MAX), WRITE, FAST),
            new Command("bzpopmin", -3, BEFORE_TIMEOUT, call -> bzpop(call, End.MIN), WRITE, BLOCKING, FAST)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("bzpopmax", -3, BEFORE_TIMEOUT, call -> bzpop(call, End.MAX), WRITE, BLOCKING, FAST)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("zmpop", -4, Keys.countedAt(1), MULTI_POP::pop, WRITE),
            new Command("bzmpop", -5, Keys.countedAt(2), MULTI_POP::popOrBlock, WRITE, BLOCKING));

    private enum End {
        MIN,
        MAX
    }

    private PopCommands() {}

    /** ZPOPMIN | ZPOPMAX key [count] */
    private static Reply zpop(Call call, End end) {
        call.requireSyntax(call.count() <= 3);
        if (call.count() == 3) {
            return Scores.list(call, pop(call, call.arg(1), end, call.nonNegative(2)), true);
        }
        List<Member> popped = pop(call, call.arg(1), end, 1);
        return popped.isEmpty() ? Reply.array() : pair(call, popped.get(0));
    }

    /** BZPOPMIN | BZPOPMAX key [key ...] timeout */
    private static Reply bzpop(Call call, End end) {
        int last = call.count() - 1;
        long deadline = Timeout.fromSeconds(call, last);
        Blocking.Attempt attempt = key -> {
            List<Member> popped = pop(call, key, end, 1);
            return popped.isEmpty()
                    ? null
                    : Reply.array(Reply.bulk(key), Reply.bulk(popped.get(0).key()), Scores.of(call, popped.get(0)));
        };
        return Blocking.serveOrBlock(call, call.args(1, last), ValueType.ZSET, deadline, attempt, Reply.Nil.ARRAY);
    }

    private static @Nullable Reply popPairs(Call call, byte[] key, End end, long count) {
        List<Reply> pairs = pop(call, key, end, count).stream()
                .map(member -> pair(call, member))
                .toList();
        return pairs.isEmpty() ? null : new Reply.Array(pairs);
    }

    private static List<Member> pop(Call call, byte[] key, End end, long count) {
        SortedSetValue set = call.db().get(key, SortedSetValue.class);
        if (set == null || count == 0) {
            return List.of();
        }
        int taken = (int) Math.min(count, set.size());
        List<Member> popped =
                end == End.MIN ? set.range(0, taken, false) : set.range(set.size() - taken, set.size(), true);
        popped.forEach(set::remove);
        call.db().changed(key, EventClass.ZSET, end == End.MIN ? "zpopmin" : "zpopmax");
        return popped;
    }

    private static Reply pair(Call call, Member member) {
        return Reply.array(Reply.bulk(member.key()), Scores.of(call, member));
    }
}
