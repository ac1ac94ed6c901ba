package dev.understudy.engine.internal.commands.string;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Sums;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.LongDouble;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;

/** Strings as numbers. */
public final class CounterCommands {
    public static final List<Command> ROWS = List.of(
            new Command("incr", 2, Keys.FIRST, call -> add(call, 1), WRITE, DENYOOM, FAST),
            new Command("decr", 2, Keys.FIRST, call -> add(call, -1), WRITE, DENYOOM, FAST),
            new Command("incrby", 3, Keys.FIRST, call -> add(call, call.integer(2)), WRITE, DENYOOM, FAST),
            new Command("decrby", 3, Keys.FIRST, CounterCommands::decrby, WRITE, DENYOOM, FAST),
            new Command("incrbyfloat", 3, Keys.FIRST, CounterCommands::incrbyfloat, WRITE, DENYOOM, FAST));

    private CounterCommands() {}

    /** DECRBY key decrement */
    private static Reply decrby(Call call) {
        long decrement = call.integer(2);
        if (decrement == Long.MIN_VALUE) {
            throw new CommandException("ERR decrement would overflow");
        }
        return add(call, -decrement);
    }

    private static Reply add(Call call, long increment) {
        StringValue string = call.db().get(call.arg(1), StringValue.class);
        long sum = Sums.of(string == null ? 0 : Call.integer(string.toBytes()), increment);
        store(call, Ascii.bytes(sum), "incrby");
        return Reply.integer(sum);
    }

    /** INCRBYFLOAT key increment */
    private static Reply incrbyfloat(Call call) {
        StringValue string = call.db().get(call.arg(1), StringValue.class);
        LongDouble value = string == null ? LongDouble.ZERO : Call.longDouble(string.toBytes());
        byte[] sum = Sums.of(value, Call.longDouble(call.arg(2)));
        store(call, sum, "incrbyfloat");
        return Reply.bulk(sum);
    }

    private static void store(Call call, byte[] number, String event) {
        call.db().replace(call.arg(1), StringValue.frozen(number));
        call.db().replaced(call.arg(1), EventClass.STRING, event);
    }
}
