package dev.understudy.engine.internal.commands.hyperloglog;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.data.hyperloglog.HyperLogLog;
import dev.understudy.engine.internal.data.hyperloglog.Registers;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adding to HyperLogLogs, counting them and merging them. They are strings, which any string command may touch. */
public final class HyperLogLogCommands {
    public static final List<Command> ROWS = List.of(
            new Command("pfadd", -2, Keys.FIRST, checked(HyperLogLogCommands::pfadd), WRITE, DENYOOM, FAST),
            new Command("pfcount", -2, Keys.ALL, checked(HyperLogLogCommands::pfcount), READONLY, MAY_REPLICATE),
            new Command("pfmerge", -2, Keys.ALL, checked(HyperLogLogCommands::pfmerge), WRITE, DENYOOM));

    private HyperLogLogCommands() {}

    /** PFADD key [element ...] */
    private static Reply pfadd(Call call) {
        HyperLogLog found = find(call);
        HyperLogLog sketch = found == null ? HyperLogLog.empty() : found;
        long maxSparseSize = call.config().number(Setting.HLL_SPARSE_MAX_BYTES);
        boolean changed = found == null;
        try {
            for (byte[] element : call.argsFrom(2)) {
                changed |= sketch.add(element, maxSparseSize);
            }
        } finally {
            // As in Redis, the elements before one that meets corrupt runs stay, and nobody is told.
            if (changed) {
                sketch.forgetCount();
                store(call, sketch);
            }
        }
        if (changed) {
            call.db().changed(call.arg(1), EventClass.STRING, "pfadd");
        }
        return Reply.integer(changed);
    }

    /** PFCOUNT key [key ...] */
    private static Reply pfcount(Call call) {
        if (call.count() > 2) {
            Registers union = new Registers();
            mergeAll(call, union);
            return Reply.integer(union.estimate());
        }
        HyperLogLog sketch = find(call);
        if (sketch == null) {
            return Reply.integer(0);
        }
        boolean remembered = sketch.remembersCount();
        long count = sketch.count();
        if (!remembered) {
            store(call, sketch);
            call.db().changed(call.arg(1));
        }
        return Reply.integer(count);
    }

    /** PFMERGE destkey [sourcekey ...] */
    private static Reply pfmerge(Call call) {
        Registers union = new Registers();
        boolean anyDense = mergeAll(call, union);
        HyperLogLog destination = Objects.requireNonNullElseGet(find(call), HyperLogLog::empty);
        if (anyDense) {
            destination.makeDense();
        }
        destination.addAll(union, call.config().number(Setting.HLL_SPARSE_MAX_BYTES));
        store(call, destination);
        call.db().changed(call.arg(1), EventClass.STRING, "pfadd");
        return Reply.OK;
    }

    /** Merges every key of the command, and returns whether one of them was dense. */
    private static boolean mergeAll(Call call, Registers union) {
        boolean anyDense = false;
        for (byte[] key : call.argsFrom(1)) {
            HyperLogLog sketch = open(call.db().source(key, StringValue.class));
            if (sketch != null) {
                sketch.mergeInto(union);
                anyDense |= sketch.isDense();
            }
        }
        return anyDense;
    }

    private static @Nullable HyperLogLog find(Call call) {
        return open(call.db().get(call.arg(1), StringValue.class));
    }

    /** The result is safe to change: it has the string's own array only if nobody shares that. */
    private static @Nullable HyperLogLog open(@Nullable StringValue string) {
        if (string == null) {
            return null;
        }
        boolean inPlace = string.isEditable() && string.array().length == string.length();
        HyperLogLog sketch =
                HyperLogLog.wrap(inPlace ? string.array() : Arrays.copyOf(string.array(), string.length()));
        if (sketch == null) {
            throw new CommandException("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
        return sketch;
    }

    private static void store(Call call, HyperLogLog sketch) {
        call.db().replace(call.arg(1), StringValue.editable(sketch.bytes()));
    }

    private static Command.Handler checked(Command.Handler handler) {
        return call -> {
            try {
                return handler.handle(call);
            } catch (MalformedException e) {
                return new Reply.Err("INVALIDOBJ Corrupted HLL object detected");
            }
        };
    }
}
