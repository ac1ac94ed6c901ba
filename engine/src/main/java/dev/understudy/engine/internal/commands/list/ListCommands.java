package dev.understudy.engine.internal.commands.list;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Ranks;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.RingBuffer;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Adding to a list, and reading and editing it by index or by element. */
public final class ListCommands {
    public static final List<Command> ROWS = List.of(
            new Command("lpush", -3, Keys.FIRST, call -> push(call, End.LEFT), WRITE, DENYOOM, FAST),
            new Command("rpush", -3, Keys.FIRST, call -> push(call, End.RIGHT), WRITE, DENYOOM, FAST),
            new Command("lpushx", -3, Keys.FIRST, call -> pushx(call, End.LEFT), WRITE, DENYOOM, FAST),
            new Command("rpushx", -3, Keys.FIRST, call -> pushx(call, End.RIGHT), WRITE, DENYOOM, FAST),
            new Command("llen", 2, Keys.FIRST, ListCommands::llen, READONLY, FAST),
            new Command("lindex", 3, Keys.FIRST, ListCommands::lindex, READONLY),
            new Command("lrange", 4, Keys.FIRST, ListCommands::lrange, READONLY),
            new Command("lpos", -3, Keys.FIRST, ListCommands::lpos, READONLY),
            new Command("lset", 4, Keys.FIRST, ListCommands::lset, WRITE, DENYOOM),
            new Command("linsert", 5, Keys.FIRST, ListCommands::linsert, WRITE, DENYOOM),
            new Command("lrem", 4, Keys.FIRST, ListCommands::lrem, WRITE),
            new Command("ltrim", 4, Keys.FIRST, ListCommands::ltrim, WRITE));

    private static final long NO_COUNT = -1;

    private ListCommands() {}

    /** LPUSH | RPUSH key element [element ...] */
    private static Reply push(Call call, End end) {
        ListValue list = call.db().getOrCreate(call.arg(1), ListValue.class, ListValue::new);
        for (int i = 2; i < call.count(); i++) {
            end.push(list, call.arg(i));
        }
        changed(call, end.pushEvent);
        return Reply.integer(list.elements().size());
    }

    /** LPUSHX | RPUSHX key element [element ...] */
    private static Reply pushx(Call call, End end) {
        return elements(call).isEmpty() ? Reply.integer(0) : push(call, end);
    }

    /** LLEN key */
    private static Reply llen(Call call) {
        return Reply.integer(elements(call).size());
    }

    /** LINDEX key index */
    private static Reply lindex(Call call) {
        RingBuffer elements = elements(call);
        int index = elements.isEmpty() ? -1 : resolve(call.integer(2), elements);
        return index < 0 ? Reply.Nil.BULK : Reply.bulk(elements.get(index));
    }

    /** LRANGE key start stop */
    private static Reply lrange(Call call) {
        long start = call.integer(2);
        long stop = call.integer(3);
        RingBuffer elements = elements(call);
        Ranks ranks = Ranks.within(elements.size(), start, stop);
        Reply[] replies = new Reply[ranks.count()];
        Arrays.setAll(replies, i -> new Reply.Bulk(elements.get(ranks.from() + i)));
        return new Reply.Array(Arrays.asList(replies));
    }

    /** LPOS key element [RANK rank] [COUNT num-matches] [MAXLEN len] */
    private static Reply lpos(Call call) {
        long rank = 1;
        long count = NO_COUNT;
        long maxLength = 0;
        for (int i = 3; i < call.count(); i += 2) {
            int value = call.valueAfter(i);
            switch (call.keyword(i)) {
                case "RANK" -> rank = rank(call, value);
                case "COUNT" -> count = call.integerBetween(value, 0, Long.MAX_VALUE, "ERR COUNT can't be negative");
                case "MAXLEN" ->
                    maxLength = call.integerBetween(value, 0, Long.MAX_VALUE, "ERR MAXLEN can't be negative");
                default -> throw CommandException.syntax();
            }
        }
        if (count == NO_COUNT) {
            List<Reply> first = positions(elements(call), call.arg(2), rank, 1, maxLength);
            return first.isEmpty() ? Reply.Nil.BULK : first.get(0);
        }
        // Redis 7.0 cannot negate the lowest rank, and then counts without end.
        long wanted = rank == Long.MIN_VALUE ? 0 : count;
        return new Reply.Array(positions(elements(call), call.arg(2), rank, wanted, maxLength));
    }

    /** LSET key index element */
    private static Reply lset(Call call) {
        RingBuffer elements = elements(call);
        if (elements.isEmpty()) {
            throw CommandException.noSuchKey();
        }
        long given = call.integer(2);
        int index = resolve(call.has(Feature.LSET_INDEX_WRAPS) ? (int) given : given, elements);
        if (index < 0) {
            throw new CommandException("ERR index out of range");
        }
        elements.set(index, call.arg(3));
        changed(call, "lset");
        return Reply.OK;
    }

    /** LINSERT key BEFORE | AFTER pivot element */
    private static Reply linsert(Call call) {
        boolean after = call.either(2, "AFTER", "BEFORE");
        RingBuffer elements = elements(call);
        for (int i = 0; i < elements.size(); i++) {
            if (Arrays.equals(elements.get(i), call.arg(3))) {
                elements.add(after ? i + 1 : i, call.arg(4));
                changed(call, "linsert");
                return Reply.integer(elements.size());
            }
        }
        return Reply.integer(elements.isEmpty() ? 0 : -1);
    }

    /** LREM key count element */
    private static Reply lrem(Call call) {
        long count = negatable(call, 2, Feature.LREM_CHECKS_COUNT);
        long limit = count == 0 || count == Long.MIN_VALUE ? Long.MAX_VALUE : Math.abs(count);
        int removed = elements(call).removeEqual(call.arg(3), limit, count < 0);
        if (removed > 0) {
            changed(call, "lrem");
        }
        return Reply.integer(removed);
    }

    /** LTRIM key start stop */
    private static Reply ltrim(Call call) {
        long start = call.integer(2);
        long stop = call.integer(3);
        RingBuffer elements = elements(call);
        if (!elements.isEmpty()) {
            Ranks kept = Ranks.within(elements.size(), start, stop);
            boolean whole = kept.to() - kept.from() == elements.size();
            elements.removeRange(kept.to(), elements.size());
            elements.removeRange(0, kept.from());
            if (whole && call.has(Feature.LTRIM_OF_NOTHING_IS_QUIET)) {
                call.db().announce(call.arg(1), EventClass.LIST, "ltrim");
            } else {
                changed(call, "ltrim"); // Redis tells of it even if nothing was removed.
            }
        }
        return Reply.OK;
    }

    private static long rank(Call call, int index) {
        long rank = negatable(call, index, Feature.LPOS_CHECKS_RANK);
        if (rank == 0) {
            throw new CommandException("ERR RANK can't be zero: use 1 to start from the first match, 2 from the"
                    + " second ... or use negative to start from the end of the list");
        }
        return rank;
    }

    private static long negatable(Call call, int index, Feature check) {
        return call.has(check) ? call.integerBetween(index, -Long.MAX_VALUE, Long.MAX_VALUE) : call.integer(index);
    }

    /** A count or a length of 0 sets no limit. */
    private static List<Reply> positions(RingBuffer elements, byte[] wanted, long rank, long count, long maxLength) {
        long compared = maxLength == 0 ? elements.size() : Math.min(maxLength, elements.size());
        long firstMatch = Math.abs(rank);
        long matches = 0;
        List<Reply> positions = new ArrayList<>();
        for (int i = 0; i < compared && (count == 0 || positions.size() < count); i++) {
            int index = rank > 0 ? i : elements.size() - 1 - i;
            if (Arrays.equals(elements.get(index), wanted) && ++matches >= firstMatch) {
                positions.add(Reply.integer(index));
            }
        }
        return positions;
    }

    /** The place that an index names, counted from the end if negative, or -1 if there is none. */
    private static int resolve(long index, RingBuffer elements) {
        long place = index < 0 ? index + elements.size() : index;
        return place >= 0 && place < elements.size() ? (int) place : -1;
    }

    /** The elements at the command's key. They are empty only if there is no such key. */
    private static RingBuffer elements(Call call) {
        ListValue list = call.db().get(call.arg(1), ListValue.class);
        return list == null ? new RingBuffer() : list.elements();
    }

    private static void changed(Call call, String event) {
        call.db().changed(call.arg(1), EventClass.LIST, event);
    }
}
