package dev.understudy.engine.internal.commands.set;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.MemberCollection;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Objects;

/** The union, intersection and difference of sets. A missing key is an empty set. */
public final class SetAlgebraCommands {
    public static final List<Command> ROWS = List.of(
            new Command("sunion", -2, Keys.ALL, call -> SetCommands.reply(union(call, 1)), READONLY),
            new Command("sinter", -2, Keys.ALL, call -> SetCommands.reply(intersection(call, 1)), READONLY),
            new Command("sdiff", -2, Keys.ALL, call -> SetCommands.reply(difference(call, 1)), READONLY),
            new Command("sunionstore", -3, Keys.ALL, call -> store(call, union(call, 2)), WRITE, DENYOOM),
            new Command("sinterstore", -3, Keys.ALL, SetAlgebraCommands::sinterstore, WRITE, DENYOOM),
            new Command("sdiffstore", -3, Keys.ALL, call -> store(call, difference(call, 2)), WRITE, DENYOOM),
            new Command("sintercard", -3, Keys.countedAt(1), SetAlgebraCommands::sintercard, READONLY));

    private SetAlgebraCommands() {}

    /** SUNION key [key ...], SUNIONSTORE destination key [key ...] */
    private static SetValue union(Call call, int firstKey) {
        SetValue union = new SetValue();
        sets(call, firstKey, call.count()).forEach(set -> set.forEach(member -> union.add(member, call.config())));
        return union;
    }

    /** SINTER key [key ...] */
    private static List<byte[]> intersection(Call call, int firstKey) {
        return MemberCollection.common(sets(call, firstKey, call.count()), Long.MAX_VALUE);
    }

    /** SINTERSTORE destination key [key ...] */
    private static Reply sinterstore(Call call) {
        List<byte[]> members = intersection(call, 2);
        boolean keepsOrder = call.has(Feature.LISTPACK_SETS)
                && members.stream().anyMatch(member -> Integers.parse(member).isEmpty());
        return store(call, fill(call, keepsOrder ? SetValue.listpack() : new SetValue(), members));
    }

    /** SINTERCARD numkeys key [key ...] [LIMIT limit] */
    private static Reply sintercard(Call call) {
        long keyCount = call.integerBetween(1, 1, Long.MAX_VALUE, "ERR numkeys should be greater than 0");
        if (keyCount > call.count() - 2) {
            throw new CommandException("ERR Number of keys can't be greater than number of args");
        }
        int afterKeys = 2 + (int) keyCount;
        long limit = Members.limit(call, afterKeys);
        return Reply.integer(
                MemberCollection.common(sets(call, 2, afterKeys), limit).size());
    }

    /** SDIFF key [key ...], SDIFFSTORE destination key [key ...] */
    private static SetValue difference(Call call, int firstKey) {
        List<SetValue> sets = sets(call, firstKey, call.count());
        SetValue first = sets.get(0);
        List<SetValue> others = sets.subList(1, sets.size());
        long lookUps = first.size() * sets.stream().filter(set -> !set.isGone()).count();
        if (!call.has(Feature.LISTPACK_SETS)
                || lookUps / 2 <= sets.stream().mapToLong(SetValue::size).sum()) {
            return fill(call, new SetValue(), first.without(others));
        }
        // Where that is less work Redis copies the first set and removes from it, which shows in encoding and order.
        SetValue rest = fill(call, new SetValue(), first);
        others.forEach(other -> other.forEach(rest::remove));
        return rest;
    }

    private static List<SetValue> sets(Call call, int from, int to) {
        return call.args(from, to).stream()
                .map(key -> Objects.requireNonNullElseGet(call.db().source(key, SetValue.class), SetValue::new))
                .toList();
    }

    private static SetValue fill(Call call, SetValue set, Iterable<byte[]> members) {
        members.forEach(member -> set.add(member, call.config()));
        return set;
    }

    private static Reply store(Call call, SetValue result) {
        call.db().store(call.arg(1), result, EventClass.SET, call.command().name());
        return Reply.integer(result.size());
    }
}
