package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.config.Feature.SCRIPTS_CALL_BLOCKING_POPS;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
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
import java.util.Objects;

/** Taking the lowest or highest members of sorted sets, at once or as soon as there are some. */
public final class PopCommands {
    private static final Keys BEFORE_TIMEOUT = Keys.range(1, -2, 1);

    public static final List<Command> ROWS = List.of(
            new Command("zpopmin", -2, Keys.FIRST, call -> zpop(call, End.MIN), WRITE, FAST),
            new Command("zpopmax", -2, Keys.FIRST, call -> zpop(call, End.MAX), WRITE, FAST),
            new Command("bzpopmin", -3, BEFORE_TIMEOUT, call -> bzpop(call, End.MIN), WRITE, BLOCKING, FAST)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("bzpopmax", -3, BEFORE_TIMEOUT, call -> bzpop(call, End.MAX), WRITE, BLOCKING, FAST)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("zmpop", -4, Keys.countedAt(1), PopCommands::zmpop, WRITE),
            new Command("bzmpop", -5, Keys.countedAt(2), PopCommands::bzmpop, WRITE, BLOCKING));

    private enum End {
        MIN,
        MAX;

        static End at(Call call, int index) {
            return switch (call.keyword(index)) {
                case "MIN" -> MIN;
                case "MAX" -> MAX;
                default -> throw CommandException.syntax();
            };
        }
    }

    private PopCommands() {}

    /** ZPOPMIN | ZPOPMAX key [count] */
    private static Reply zpop(Call call, End end) {
        if (call.count() > 3) {
            throw CommandException.syntax();
        }
        if (call.count() == 3) {
            return Scores.list(call, pop(call, call.arg(1), end, call.nonNegative(2)), true);
        }
        List<Member> popped = pop(call, call.arg(1), end, 1);
        return popped.isEmpty() ? Reply.array() : pair(call, popped.get(0));
    }

    /** BZPOPMIN | BZPOPMAX key [key ...] timeout */
    private static Reply bzpop(Call call, End end) {
        int last = call.count() - 1;
        return serveOrBlock(call, call.args(1, last), Timeout.fromSeconds(call, last), key -> {
            List<Member> popped = pop(call, key, end, 1);
            return popped.isEmpty()
                    ? null
                    : Reply.array(Reply.bulk(key), Reply.bulk(popped.get(0).key()), Scores.of(call, popped.get(0)));
        });
    }

    /** ZMPOP numkeys key [key ...] MIN | MAX [COUNT count] */
    private static Reply zmpop(Call call) {
        MultiPop<End> request = MultiPop.parse(call, 1, index -> End.at(call, index));
        return Objects.requireNonNullElse(multiPop(call, request).serveFirst(request.keys()), Reply.Nil.ARRAY);
    }

    /** BZMPOP timeout numkeys key [key ...] MIN | MAX [COUNT count] */
    private static Reply bzmpop(Call call) {
        MultiPop<End> request = MultiPop.parse(call, 2, index -> End.at(call, index));
        return serveOrBlock(call, request.keys(), Timeout.fromSeconds(call, 1), multiPop(call, request));
    }

    private static Reply serveOrBlock(Call call, List<byte[]> keys, long deadline, Blocking.Attempt attempt) {
        Blocking.Wait wait = new Blocking.Wait(keys, ValueType.ZSET, deadline, attempt);
        return call.server().blocking().serveOrBlock(call, wait, Reply.Nil.ARRAY);
    }

    private static Blocking.Attempt multiPop(Call call, MultiPop<End> request) {
        return key -> {
            List<Reply> pairs = pop(call, key, request.end(), request.count()).stream()
                    .map(member -> pair(call, member))
                    .toList();
            return pairs.isEmpty() ? null : Reply.array(Reply.bulk(key), new Reply.Array(pairs));
        };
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
