package dev.understudy.engine.internal.commands.set;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.commands.Sample;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adding, removing, finding and picking the members of a set. */
public final class SetCommands {
    public static final List<Command> ROWS = List.of(
            new Command("sadd", -3, Keys.FIRST, SetCommands::sadd, WRITE, DENYOOM, FAST),
            new Command(
                    "srem", -3, Keys.FIRST, call -> Members.remove(call, SetValue.class, EventClass.SET), WRITE, FAST),
            new Command("smove", 4, Keys.FIRST_TWO, SetCommands::smove, WRITE, FAST),
            new Command("spop", -2, Keys.FIRST, SetCommands::spop, WRITE, FAST),
            new Command("scard", 2, Keys.FIRST, call -> Members.count(call, SetValue.class), READONLY, FAST),
            new Command("sismember", 3, Keys.FIRST, call -> Members.contains(call, SetValue.class), READONLY, FAST),
            new Command("smismember", -3, Keys.FIRST, SetCommands::smismember, READONLY, FAST),
            new Command("smembers", 2, Keys.FIRST, SetCommands::smembers, READONLY),
            new Command("srandmember", -2, Keys.FIRST, SetCommands::srandmember, READONLY),
            new Command("sscan", -3, Keys.FIRST, call -> Members.scan(call, SetValue.class, null), READONLY));

    private SetCommands() {}

    /** SADD key member [member ...] */
    private static Reply sadd(Call call) {
        return Reply.integer(add(call, 1));
    }

    /** SMOVE source destination member */
    private static Reply smove(Call call) {
        SetValue source = set(call);
        if (source == null) {
            return Reply.integer(0);
        }
        if (call.db().get(call.arg(2), SetValue.class) == source) {
            return Reply.integer(source.contains(call.arg(3)));
        }
        boolean moved = source.remove(call.arg(3));
        if (moved) {
            call.db().changed(call.arg(1), EventClass.SET, "srem");
            add(call, 2);
        }
        return Reply.integer(moved);
    }

    /** SPOP key [count] */
    private static Reply spop(Call call) {
        call.requireSyntax(call.count() <= 3);
        return call.count() == 2 ? popOne(call) : popMany(call, call.nonNegative(2));
    }

    /** SMISMEMBER key member [member ...] */
    private static Reply smismember(Call call) {
        SetValue set = set(call);
        return Members.each(call, member -> Reply.integer(set != null && set.contains(member)));
    }

    /** SMEMBERS key */
    private static Reply smembers(Call call) {
        SetValue set = set(call);
        return reply(set == null ? List.of() : set);
    }

    /** SRANDMEMBER key [count] */
    private static Reply srandmember(Call call) {
        call.requireSyntax(call.count() <= 3);
        if (call.count() == 2) {
            return Members.random(call, SetValue.class);
        }
        Sample sample = new Sample(call.integerBetween(2, -Long.MAX_VALUE, Long.MAX_VALUE), false);
        return Reply.bulks(sample.from(set(call), call.server().random()));
    }

    static Reply reply(Iterable<byte[]> members) {
        List<Reply> elements = new ArrayList<>();
        members.forEach(member -> elements.add(Reply.bulk(member)));
        return new Reply.Set(elements);
    }

    /** Adds the arguments that follow a key to its set, and returns how many were new. */
    private static int add(Call call, int keyIndex) {
        SetValue set = call.db().getOrCreate(call.arg(keyIndex), SetValue.class, SetValue::new);
        set.expect(call.count() - keyIndex - 1, call.arg(keyIndex + 1), call.config());
        int added = 0;
        for (int i = keyIndex + 1; i < call.count(); i++) {
            added += set.add(call.arg(i), call.config()) ? 1 : 0;
        }
        if (added > 0) {
            call.db().changed(call.arg(keyIndex), EventClass.SET, "sadd");
        }
        return added;
    }

    private static Reply popOne(Call call) {
        SetValue set = set(call);
        if (set == null) {
            return Reply.Nil.BULK;
        }
        byte[] member = set.random(call.server().random());
        set.remove(member);
        call.db().changed(call.arg(1), EventClass.SET, "spop");
        return Reply.bulk(member);
    }

    private static Reply popMany(Call call, long count) {
        SetValue set = set(call);
        List<byte[]> popped = new Sample(count, false).from(set, call.server().random());
        if (set != null && count > 0) {
            popped.forEach(set::remove);
            call.db().changed(call.arg(1), EventClass.SET, "spop");
        }
        return reply(popped);
    }

    private static @Nullable SetValue set(Call call) {
        return call.db().get(call.arg(1), SetValue.class);
    }
}
