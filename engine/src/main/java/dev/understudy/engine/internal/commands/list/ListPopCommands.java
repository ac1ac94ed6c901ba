package dev.understudy.engine.internal.commands.list;

import static dev.understudy.engine.internal.config.Feature.SCRIPTS_CALL_BLOCKING_POPS;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.MultiPop;
import dev.understudy.engine.internal.core.Blocking;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Taking elements from the ends of lists, at once or as soon as there are some. */
public final class ListPopCommands {
    private static final Keys BEFORE_TIMEOUT = Keys.range(1, -2, 1);
    private static final MultiPop<End> MULTI_POP = new MultiPop<>(ValueType.LIST, End.class, ListPopCommands::popMany);

    public static final List<Command> ROWS = List.of(
            new Command("lpop", -2, Keys.FIRST, call -> pop(call, End.LEFT), WRITE, FAST),
            new Command("rpop", -2, Keys.FIRST, call -> pop(call, End.RIGHT), WRITE, FAST),
            new Command("blpop", -3, BEFORE_TIMEOUT, call -> bpop(call, End.LEFT), WRITE, BLOCKING)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("brpop", -3, BEFORE_TIMEOUT, call -> bpop(call, End.RIGHT), WRITE, BLOCKING)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("lmpop", -4, Keys.countedAt(1), MULTI_POP::pop, WRITE),
            new Command("blmpop", -5, Keys.countedAt(2), MULTI_POP::popOrBlock, WRITE, BLOCKING),
            new Command("lmove", 5, Keys.FIRST_TWO, ListPopCommands::lmove, WRITE, DENYOOM),
            new Command("rpoplpush", 3, Keys.FIRST_TWO, ListPopCommands::rpoplpush, WRITE, DENYOOM),
            new Command("blmove", 6, Keys.FIRST_TWO, ListPopCommands::blmove, WRITE, DENYOOM, BLOCKING)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT),
            new Command("brpoplpush", 4, Keys.FIRST_TWO, ListPopCommands::brpoplpush, WRITE, DENYOOM, BLOCKING)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT));

    private ListPopCommands() {}

    /** LPOP | RPOP key [count] */
    private static Reply pop(Call call, End end) {
        call.requireArity(call.count() <= 3);
        if (call.count() == 2) {
            return Reply.bulk(popOne(call.db(), call.arg(1), end));
        }
        Reply popped = popMany(call, call.arg(1), end, call.nonNegative(2));
        return popped == null ? Reply.Nil.ARRAY : popped;
    }

    /** BLPOP | BRPOP key [key ...] timeout */
    private static Reply bpop(Call call, End end) {
        long deadline = Timeout.fromSeconds(call, call.count() - 1);
        Blocking.Attempt attempt = key -> {
            byte[] element = popOne(call.db(), key, end);
            return element == null ? null : Reply.array(Reply.bulk(key), Reply.bulk(element));
        };
        return Blocking.serveOrBlock(
                call, call.args(1, call.count() - 1), ValueType.LIST, deadline, attempt, Reply.Nil.ARRAY);
    }

    /** LMOVE source destination LEFT | RIGHT LEFT | RIGHT */
    private static Reply lmove(Call call) {
        return Reply.bulk(move(call, call.oneOf(3, End.class), call.oneOf(4, End.class)));
    }

    /** RPOPLPUSH source destination */
    private static Reply rpoplpush(Call call) {
        return Reply.bulk(move(call, End.RIGHT, End.LEFT));
    }

    /** BLMOVE source destination LEFT | RIGHT LEFT | RIGHT timeout */
    private static Reply blmove(Call call) {
        return moveOrBlock(call, call.oneOf(3, End.class), call.oneOf(4, End.class));
    }

    /** BRPOPLPUSH source destination timeout */
    private static Reply brpoplpush(Call call) {
        return moveOrBlock(call, End.RIGHT, End.LEFT);
    }

    private static Reply moveOrBlock(Call call, End from, End to) {
        long deadline = Timeout.fromSeconds(call, call.count() - 1);
        Blocking.Attempt attempt = key -> {
            byte[] element = move(call, from, to);
            return element == null ? null : Reply.bulk(element);
        };
        return Blocking.serveOrBlock(call, call.args(1, 2), ValueType.LIST, deadline, attempt, Reply.Nil.BULK);
    }

    private static byte @Nullable [] popOne(Database db, byte[] key, End end) {
        ListValue list = db.get(key, ListValue.class);
        if (list == null) {
            return null;
        }
        byte[] element = end.pop(list);
        db.changed(key, EventClass.LIST, end.popEvent);
        return element;
    }

    private static @Nullable Reply popMany(Call call, byte[] key, End end, long count) {
        ListValue list = call.db().get(key, ListValue.class);
        if (list == null) {
            return null;
        }
        List<Reply> popped = new ArrayList<>();
        while (popped.size() < count && !list.isGone()) {
            popped.add(Reply.bulk(end.pop(list)));
        }
        if (count > 0) {
            call.db().changed(key, EventClass.LIST, end.popEvent);
        }
        return new Reply.Array(popped);
    }

    private static byte @Nullable [] move(Call call, End from, End to) {
        Database db = call.db();
        ListValue source = db.get(call.arg(1), ListValue.class);
        if (source == null) {
            return null;
        }
        ListValue destination = db.getOrCreate(call.arg(2), ListValue.class, ListValue::new);
        byte[] element = from.pop(source);
        to.push(destination, element);
        db.changed(call.arg(2), EventClass.LIST, to.pushEvent);
        db.changed(call.arg(1), EventClass.LIST, from.popEvent);
        return element;
    }
}
