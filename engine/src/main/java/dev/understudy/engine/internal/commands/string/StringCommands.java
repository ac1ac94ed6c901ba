package dev.understudy.engine.internal.commands.string;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.SetOptions;
import dev.understudy.engine.internal.commands.Span;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RequestDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Setting and getting strings, whole or in part. */
public final class StringCommands {
    public static final List<Command> ROWS = List.of(
            new Command("get", 2, Keys.FIRST, StringCommands::get, READONLY, FAST),
            new Command("getdel", 2, Keys.FIRST, StringCommands::getdel, WRITE, FAST),
            new Command("getex", -2, Keys.FIRST, StringCommands::getex, WRITE, FAST),
            new Command("getset", 3, Keys.FIRST, StringCommands::getset, WRITE, DENYOOM, FAST),
            new Command("mget", -2, Keys.ALL, StringCommands::mget, READONLY, FAST),
            new Command("set", -3, Keys.FIRST, StringCommands::set, WRITE, DENYOOM, Flag.CONSTANT_TIME),
            new Command("setnx", 3, Keys.FIRST, StringCommands::msetnx, WRITE, DENYOOM, FAST),
            new Command("setex", 4, Keys.FIRST, call -> setex(call, Expiry.EX), WRITE, DENYOOM),
            new Command("psetex", 4, Keys.FIRST, call -> setex(call, Expiry.PX), WRITE, DENYOOM),
            new Command("mset", -3, Keys.range(1, -1, 2), StringCommands::mset, WRITE, DENYOOM),
            new Command("msetnx", -3, Keys.range(1, -1, 2), StringCommands::msetnx, WRITE, DENYOOM),
            new Command("msetex", -4, Keys.NONE.and(Keys.counted(1, 2)), StringCommands::msetex, WRITE, DENYOOM)
                    .needs(Feature.MSETEX),
            new Command("delifeq", 3, Keys.FIRST, StringCommands::delifeq, WRITE, FAST).needs(Feature.DELIFEQ),
            new Command("strlen", 2, Keys.FIRST, StringCommands::strlen, READONLY, FAST),
            new Command("append", 3, Keys.FIRST, StringCommands::append, WRITE, DENYOOM, FAST),
            new Command("setrange", 4, Keys.FIRST, StringCommands::setrange, WRITE, DENYOOM),
            new Command("getrange", 4, Keys.FIRST, StringCommands::getrange, READONLY),
            new Command("substr", 4, Keys.FIRST, StringCommands::getrange, READONLY));

    private static final Set<String> SET_WORDS = Set.of("NX", "XX", "IFEQ", "GET", "KEEPTTL");
    private static final Set<String> MSETEX_WORDS = Set.of("NX", "XX", "KEEPTTL");
    private static final Set<String> GETEX_WORDS = Set.of("PERSIST");

    private StringCommands() {}

    /** GET key */
    private static Reply get(Call call) {
        StringValue string = call.db().get(call.arg(1), StringValue.class);
        return string == null ? Reply.Nil.BULK : Reply.bulk(string.toBytes());
    }

    /** GETDEL key */
    private static Reply getdel(Call call) {
        Reply value = get(call);
        call.db().delete(call.arg(1));
        return value;
    }

    /** GETEX key [EX seconds | PX milliseconds | EXAT unix-seconds | PXAT unix-milliseconds | PERSIST] */
    private static Reply getex(Call call) {
        SetOptions options = SetOptions.parse(call, 2, call.count(), GETEX_WORDS);
        if (call.has(Feature.GETEX_CHECKS_TIME_FIRST)) {
            options.deadline(call);
        }
        Reply value = get(call);
        Entry entry = call.db().peek(call.arg(1));
        if (entry != null) {
            long deadline = options.deadline(call);
            if (deadline != Entry.PERSISTENT) {
                Expiry.apply(call, entry, deadline);
            } else if (options.lifetime().equals("PERSIST")) {
                Expiry.persist(call, entry);
            }
        }
        return value;
    }

    /** GETSET key value */
    private static Reply getset(Call call) {
        Reply previous = get(call);
        store(call, call.arg(1), call.arg(2), false, Entry.PERSISTENT);
        return previous;
    }

    /** MGET key [key ...] */
    private static Reply mget(Call call) {
        List<Reply> values = new ArrayList<>(call.count() - 1);
        for (byte[] key : call.argsFrom(1)) {
            Entry entry = call.db().find(key);
            values.add(
                    Reply.bulk(entry != null && entry.value() instanceof StringValue string ? string.toBytes() : null));
        }
        return new Reply.Array(values);
    }

    /** SET key value [NX | XX | IFEQ value] [GET] [EX seconds | PX milliseconds | EXAT unix-seconds | PXAT unix-milliseconds | KEEPTTL] */
    private static Reply set(Call call) {
        SetOptions options = call.count() == 3 ? SetOptions.NONE : SetOptions.parse(call, 3, call.count(), SET_WORDS);
        long deadline = options.deadline(call);
        Reply previous = options.get() ? get(call) : null;
        boolean allowed = options.condition().isEmpty()
                || (options.comparisonIndex() == 0
                        ? options.allows(call.db().find(call.arg(1)) != null)
                        : holds(call, options.comparisonIndex()));
        boolean past = deadline != Entry.PERSISTENT && deadline <= call.now();
        if (allowed && past && call.has(Feature.SET_IN_THE_PAST_DELETES)) {
            Expiry.deleteAtOnce(call, call.arg(1));
        } else if (allowed) {
            store(call, call.arg(1), call.arg(2), options.lifetime().equals("KEEPTTL"), deadline);
        }
        return previous != null ? previous : allowed ? Reply.OK : Reply.Nil.BULK;
    }

    /** SETEX key seconds value, and PSETEX key milliseconds value */
    private static Reply setex(Call call, Expiry expiry) {
        store(call, call.arg(1), call.arg(3), false, expiry.positiveDeadline(call, 2));
        return Reply.OK;
    }

    /** MSET key value [key value ...] */
    private static Reply mset(Call call) {
        call.requireArity(call.count() % 2 != 0);
        for (int i = 1; i < call.count(); i += 2) {
            store(call, call.arg(i), call.arg(i + 1), false, Entry.PERSISTENT);
        }
        return Reply.OK;
    }

    /** MSETNX key value [key value ...], and SETNX key value */
    private static Reply msetnx(Call call) {
        call.requireArity(call.count() % 2 != 0);
        for (int i = 1; i < call.count(); i += 2) {
            if (call.db().find(call.arg(i)) != null) {
                return Reply.integer(0);
            }
        }
        mset(call);
        return Reply.integer(1);
    }

    /** MSETEX numkeys key value [key value ...] [NX | XX] [EX seconds | PX milliseconds | EXAT ... | PXAT ... | KEEPTTL] */
    private static Reply msetex(Call call) {
        long end = 2 + 2 * call.integerBetween(1, 1, Integer.MAX_VALUE, "ERR invalid numkeys value or out of range");
        call.requireSyntax(end <= call.count());
        SetOptions options = SetOptions.parse(call, (int) end, call.count(), MSETEX_WORDS);
        long deadline = options.deadline(call);
        for (int i = 2; i < end && !options.condition().isEmpty(); i += 2) {
            if (!options.allows(call.db().find(call.arg(i)) != null)) {
                return Reply.integer(0);
            }
        }
        for (int i = 2; i < end; i += 2) {
            store(call, call.arg(i), call.arg(i + 1), options.lifetime().equals("KEEPTTL"), deadline);
        }
        return Reply.integer(1);
    }

    /** DELIFEQ key value */
    private static Reply delifeq(Call call) {
        return Reply.integer(holds(call, 2) && call.db().delete(call.arg(1)));
    }

    /** STRLEN key */
    private static Reply strlen(Call call) {
        return Reply.integer(call.db().string(call.arg(1)).length());
    }

    /** APPEND key value */
    private static Reply append(Call call) {
        StringValue string = call.db().get(call.arg(1), StringValue.class);
        if (string != null) {
            return overwrite(call, string.length(), call.arg(2), "append");
        }
        call.db().store(call.arg(1), StringValue.frozen(call.arg(2)), EventClass.STRING, "append");
        return Reply.integer(call.arg(2).length);
    }

    /** SETRANGE key offset value */
    private static Reply setrange(Call call) {
        long offset = call.integerInRange(2, 0, Long.MAX_VALUE, "ERR offset is out of range");
        int length = call.db().string(call.arg(1)).length();
        return call.arg(3).length == 0 ? Reply.integer(length) : overwrite(call, offset, call.arg(3), "setrange");
    }

    /** GETRANGE key start end */
    private static Reply getrange(Call call) {
        long start = call.integer(2);
        long end = call.integer(3);
        StringValue string = call.db().string(call.arg(1));
        Span span = Span.within(string.length(), start, end);
        return span.isEmpty() || Span.isBackwardsFromEnd(start, end)
                ? Reply.bulk("")
                : Reply.bulk(Arrays.copyOfRange(string.array(), (int) span.first(), (int) span.last() + 1));
    }

    /** Whether the command's key holds the argument at this index. */
    private static boolean holds(Call call, int index) {
        StringValue string = call.db().get(call.arg(1), StringValue.class);
        return string != null && Arrays.equals(string.toBytes(), call.arg(index));
    }

    private static void store(Call call, byte[] key, byte[] value, boolean keepDeadline, long deadline) {
        Database db = call.db();
        Entry entry = db.replace(key, StringValue.frozen(value));
        if (!keepDeadline) {
            db.setDeadline(entry, deadline);
        }
        db.replaced(key, EventClass.STRING, "set");
        if (deadline != Entry.PERSISTENT) {
            db.announce(key, EventClass.GENERIC, "expire");
        }
    }

    private static Reply overwrite(Call call, long offset, byte[] bytes, String event) {
        if (offset > RequestDecoder.MAX_BULK_LENGTH - bytes.length) {
            throw new CommandException("ERR string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        StringValue string = call.db().editString(call.arg(1), (int) offset + bytes.length);
        System.arraycopy(bytes, 0, string.array(), (int) offset, bytes.length);
        call.db().changed(call.arg(1), EventClass.STRING, event);
        return Reply.integer(string.length());
    }
}
