package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.commands.sortedset.Combination.Aggregate;
import dev.understudy.engine.internal.commands.sortedset.Combination.Input;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.MemberCollection;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;

/** The union, intersection and difference of sorted sets. A missing key is an empty one. */
public final class SortedSetAlgebraCommands {
    private static final Keys SOURCES = Keys.countedAt(1);
    private static final Keys DESTINATION_AND_SOURCES = Keys.FIRST.and(Keys.counted(2));

    public static final List<Command> ROWS = List.of(
            new Command("zunion", -3, SOURCES, call -> list(call, Combination.UNION), READONLY),
            new Command("zinter", -3, SOURCES, call -> list(call, Combination.INTERSECTION), READONLY),
            new Command("zdiff", -3, SOURCES, call -> list(call, Combination.DIFFERENCE), READONLY),
            new Command(
                    "zunionstore", -4, DESTINATION_AND_SOURCES, call -> store(call, Combination.UNION), WRITE, DENYOOM),
            new Command(
                    "zinterstore",
                    -4,
                    DESTINATION_AND_SOURCES,
                    call -> store(call, Combination.INTERSECTION),
                    WRITE,
                    DENYOOM),
            new Command(
                    "zdiffstore",
                    -4,
                    DESTINATION_AND_SOURCES,
                    call -> store(call, Combination.DIFFERENCE),
                    WRITE,
                    DENYOOM),
            new Command("zintercard", -3, SOURCES, SortedSetAlgebraCommands::zintercard, READONLY));

    private record Result(List<Member> members, boolean withScores) {}

    private SortedSetAlgebraCommands() {}

    /**
     * ZUNION | ZINTER numkeys key [key ...] [WEIGHTS weight [weight ...]] [AGGREGATE SUM | MIN | MAX] [WITHSCORES],
     * ZDIFF numkeys key [key ...] [WITHSCORES]
     */
    private static Reply list(Call call, Combination combination) {
        Result result = combine(call, 1, combination);
        return Scores.list(call, result.members.stream().sorted(Member::compare).toList(), result.withScores);
    }

    /** ZUNIONSTORE | ZINTERSTORE | ZDIFFSTORE destination, and then the same without WITHSCORES */
    private static Reply store(Call call, Combination combination) {
        SortedSetValue result = SortedSetValue.of(combine(call, 2, combination).members, call.config());
        call.db().store(call.arg(1), result, EventClass.ZSET, call.command().name());
        return Reply.integer(result.size());
    }

    /** ZINTERCARD numkeys key [key ...] [LIMIT limit] */
    private static Reply zintercard(Call call) {
        List<Input> inputs = inputs(call, 1);
        long limit = Members.limit(call, 2 + inputs.size());
        return Reply.integer(Combination.common(inputs, limit).size());
    }

    private static Result combine(Call call, int countIndex, Combination combination) {
        List<Input> inputs = inputs(call, countIndex);
        boolean takesScores = combination != Combination.DIFFERENCE;
        Aggregate aggregate = Aggregate.SUM;
        boolean withScores = false;
        int next = countIndex + 1 + inputs.size();
        while (next < call.count()) {
            String option = call.keyword(next++);
            if (option.equals("WEIGHTS") && takesScores && next + inputs.size() <= call.count()) {
                for (int i = 0; i < inputs.size(); i++) {
                    inputs.set(
                            i,
                            new Input(inputs.get(i).members(), call.real(next++, "ERR weight value is not a float")));
                }
            } else if (option.equals("AGGREGATE") && takesScores && next < call.count()) {
                aggregate = call.oneOf(next++, Aggregate.class);
            } else if (option.equals("WITHSCORES") && call.command().has(READONLY)) {
                withScores = true;
            } else {
                throw CommandException.syntax();
            }
        }
        return new Result(combination.of(inputs, aggregate), withScores);
    }

    private static List<Input> inputs(Call call, int countIndex) {
        long keyCount = call.integer(countIndex);
        if (keyCount < 1) {
            throw new CommandException(
                    "ERR at least 1 input key is needed for '" + call.command().name() + "' command");
        }
        call.requireSyntax(keyCount < call.count() - countIndex);
        List<Input> inputs = new ArrayList<>();
        for (byte[] key : call.args(countIndex + 1, countIndex + 1 + (int) keyCount)) {
            MemberCollection<?> members = call.db().source(key, MemberCollection.class);
            if (members instanceof HashValue) {
                throw CommandException.wrongType();
            }
            inputs.add(new Input(members == null ? new SetValue() : members, 1));
        }
        return inputs;
    }
}
