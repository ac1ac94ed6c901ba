package dev.understudy.engine.internal.commands.hash;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.commands.Sample;
import dev.understudy.engine.internal.commands.Sums;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.LongDouble;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.HashValue.Field;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Setting, getting and listing the fields of a hash. */
public final class HashCommands {
    public static final List<Command> ROWS = List.of(
            new Command("hset", -4, Keys.FIRST, call -> Reply.integer(hset(call)), WRITE, DENYOOM, FAST),
            new Command("hmset", -4, Keys.FIRST, HashCommands::hmset, WRITE, DENYOOM, FAST),
            new Command("hsetnx", 4, Keys.FIRST, HashCommands::hsetnx, WRITE, DENYOOM, FAST),
            new Command("hincrby", 4, Keys.FIRST, HashCommands::hincrby, WRITE, DENYOOM, FAST),
            new Command("hincrbyfloat", 4, Keys.FIRST, HashCommands::hincrbyfloat, WRITE, DENYOOM, FAST),
            new Command(
                    "hdel",
                    -3,
                    Keys.FIRST,
                    call -> Members.remove(call, HashValue.class, EventClass.HASH),
                    WRITE,
                    FAST),
            new Command("hget", 3, Keys.FIRST, call -> Reply.bulk(value(call)), READONLY, FAST),
            new Command("hmget", -3, Keys.FIRST, HashCommands::hmget, READONLY, FAST),
            new Command("hstrlen", 3, Keys.FIRST, HashCommands::hstrlen, READONLY, FAST),
            new Command("hexists", 3, Keys.FIRST, call -> Members.contains(call, HashValue.class), READONLY, FAST),
            new Command("hlen", 2, Keys.FIRST, call -> Members.count(call, HashValue.class), READONLY, FAST),
            new Command("hkeys", 2, Keys.FIRST, call -> Members.names(fields(call)), READONLY),
            new Command("hvals", 2, Keys.FIRST, HashCommands::hvals, READONLY),
            new Command("hgetall", 2, Keys.FIRST, HashCommands::hgetall, READONLY),
            new Command("hrandfield", -2, Keys.FIRST, HashCommands::hrandfield, READONLY),
            new Command("hscan", -3, Keys.FIRST, HashCommands::hscan, READONLY));

    private HashCommands() {}

    /** HSET key field value [field value ...] */
    private static int hset(Call call) {
        call.requireArity(call.count() % 2 == 0);
        HashValue hash = writable(call, call.argsFrom(2));
        int added = 0;
        for (int i = 2; i < call.count(); i += 2) {
            added += hash.put(call.arg(i), call.arg(i + 1), call.config()) ? 1 : 0;
            hash.persist(call.arg(i));
        }
        call.db().changed(call.arg(1), EventClass.HASH, "hset");
        return added;
    }

    /** HMSET key field value [field value ...] */
    private static Reply hmset(Call call) {
        hset(call);
        return Reply.OK;
    }

    /** HSETNX key field value */
    private static Reply hsetnx(Call call) {
        return Reply.integer(value(call) == null ? hset(call) : 0);
    }

    /** HINCRBY key field increment */
    private static Reply hincrby(Call call) {
        long increment = call.integer(3);
        byte[] old = value(call);
        long sum = Sums.of(old == null ? 0 : Call.integer(old, "ERR hash value is not an integer"), increment);
        storeSum(call, Ascii.bytes(sum));
        return Reply.integer(sum);
    }

    /** HINCRBYFLOAT key field increment */
    private static Reply hincrbyfloat(Call call) {
        LongDouble increment = Call.longDouble(call.arg(3));
        if (!increment.isFinite()) {
            throw new CommandException("ERR value is NaN or Infinity");
        }
        byte[] old = value(call);
        byte[] sum = Sums.of(
                old == null ? LongDouble.ZERO : Call.longDouble(old, "ERR hash value is not a float"), increment);
        storeSum(call, sum);
        return Reply.bulk(sum);
    }

    /** HMGET key field [field ...] */
    private static Reply hmget(Call call) {
        HashValue hash = hash(call);
        return Members.each(call, name -> Reply.bulk(hash == null ? null : hash.valueOf(name)));
    }

    /** HSTRLEN key field */
    private static Reply hstrlen(Call call) {
        byte[] value = value(call);
        return Reply.integer(value == null ? 0 : value.length);
    }

    /** HVALS key */
    private static Reply hvals(Call call) {
        List<Reply> values = new ArrayList<>();
        fields(call).forEach(field -> values.add(Reply.bulk(field.value())));
        return new Reply.Array(values);
    }

    /** HGETALL key */
    private static Reply hgetall(Call call) {
        List<Reply> namesAndValues = new ArrayList<>();
        for (Field field : fields(call)) {
            namesAndValues.add(Reply.bulk(field.key()));
            namesAndValues.add(Reply.bulk(field.value()));
        }
        return new Reply.Map(namesAndValues);
    }

    /** HRANDFIELD key [count [WITHVALUES]] */
    private static Reply hrandfield(Call call) {
        if (call.count() == 2) {
            return Members.random(call, HashValue.class);
        }
        Sample sample = Sample.parse(call, "WITHVALUES");
        List<Field> fields = sample.from(hash(call), call.server().random());
        return sample.withValues()
                ? Members.pairs(call, fields, field -> Reply.bulk(field.value()))
                : Members.names(fields);
    }

    /** HSCAN key cursor [MATCH pattern] [COUNT count] [NOVALUES] */
    private static Reply hscan(Call call) {
        return Members.scan(call, HashValue.class, (hash, field) -> field.value());
    }

    private static void storeSum(Call call, byte[] sum) {
        writable(call).put(call.arg(2), sum, call.config());
        call.db().changed(call.arg(1), EventClass.HASH, call.command().name());
    }

    private static byte @Nullable [] value(Call call) {
        HashValue hash = hash(call);
        return hash == null ? null : hash.valueOf(call.arg(2));
    }

    private static Iterable<Field> fields(Call call) {
        HashValue hash = hash(call);
        return hash == null ? List.of() : hash;
    }

    static @Nullable HashValue hash(Call call) {
        return call.db().get(call.arg(1), HashValue.class);
    }

    /** The hash, ready for these names and values. */
    static HashValue writable(Call call, List<byte[]> pairs) {
        HashValue hash = writable(call);
        if (pairs.size() / 2 > call.config().number(Setting.HASH_MAX_LISTPACK_ENTRIES)
                && call.has(Feature.ENCODING_BY_ARGUMENTS)) {
            hash.expand();
        }
        return hash;
    }

    private static HashValue writable(Call call) {
        return call.db().getOrCreate(call.arg(1), HashValue.class, HashValue::new);
    }
}
