package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.StreamEntries;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.data.stream.StreamNode;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.OptionalLong;

/** Adding, listing and removing the entries of a stream. */
public final class StreamCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xadd", -5, Keys.FIRST, StreamCommands::xadd, WRITE, DENYOOM, FAST),
            new Command("xlen", 2, Keys.FIRST, StreamCommands::xlen, READONLY, FAST),
            new Command("xrange", -4, Keys.FIRST, call -> range(call, false), READONLY),
            new Command("xrevrange", -4, Keys.FIRST, call -> range(call, true), READONLY),
            new Command("xdel", -3, Keys.FIRST, StreamCommands::xdel, WRITE, FAST),
            new Command("xtrim", -4, Keys.FIRST, StreamCommands::xtrim, WRITE),
            new Command("xsetid", -3, Keys.FIRST, StreamCommands::xsetid, WRITE, DENYOOM, FAST));

    /** Chooses a new entry's ID, given the stream's last. */
    private interface IdChoice {
        StreamId after(StreamId last);
    }

    /** {@code ms-*} */
    private record NextAt(long millis) implements IdChoice {
        @Override
        public StreamId after(StreamId last) {
            return new StreamId(millis, last.millis() == millis ? last.sequence() + 1 : 0);
        }
    }

    private StreamCommands() {}

    /** XADD key [NOMKSTREAM] [the options of XTRIM] * | id field value [field value ...] */
    private static Reply xadd(Call call) {
        TrimOptions trim = new TrimOptions(call);
        boolean create = true;
        int index = 2;
        while (index < call.count()) {
            int taken = trim.read(index);
            if (taken == 0 && call.is(index, "NOMKSTREAM")) {
                create = false;
                taken = 1;
            } else if (taken == 0) {
                break;
            }
            index += taken;
        }
        IdChoice choice = index < call.count() ? idChoice(call, index) : null;
        trim.check(false);
        int texts = call.count() - index - 1;
        if (choice == null || texts == 0 || texts % 2 != 0) {
            throw call.arityError();
        }
        if (choice.after(StreamId.MIN).equals(StreamId.MIN)) {
            throw new CommandException("ERR The ID specified in XADD must be greater than 0-0");
        }
        StreamLog stream = Streams.find(call, call.arg(1));
        if (stream == null && !create) {
            return Reply.Nil.BULK;
        }
        stream = stream == null ? Streams.create(call, call.arg(1)) : stream;
        StreamId id = append(call, stream, choice, call.argsFrom(index + 1));
        trim.apply(stream);
        return Streams.reply(id);
    }

    /** XLEN key */
    private static Reply xlen(Call call) {
        StreamLog stream = Streams.find(call, call.arg(1));
        return Reply.integer(stream == null ? 0 : stream.entries().size());
    }

    /** XRANGE key start end [COUNT count], and XREVRANGE key end start [COUNT count] */
    private static Reply range(Call call, boolean reverse) {
        StreamId low = Ids.start(call, reverse ? 3 : 2);
        StreamId high = Ids.end(call, reverse ? 2 : 3);
        long count = Long.MAX_VALUE;
        for (int i = 4; i < call.count(); i += 2) {
            call.requireSyntax(call.is(i, "COUNT"));
            count = call.integer(call.valueAfter(i));
        }
        StreamLog stream = Streams.find(call, call.arg(1));
        if (stream == null) {
            return Reply.array();
        }
        if (count <= 0) {
            return Reply.Nil.ARRAY;
        }
        StreamEntries entries = stream.entries();
        return Streams.reply(reverse ? entries.reverseRange(low, high, count) : entries.range(low, high, count));
    }

    /** XDEL key id [id ...] */
    private static Reply xdel(Call call) {
        StreamLog stream = Streams.find(call, call.arg(1));
        if (stream == null) {
            return Reply.integer(0);
        }
        int deleted = 0;
        for (StreamId id : Ids.allFrom(call, 2)) {
            deleted += stream.delete(id) ? 1 : 0;
        }
        if (deleted > 0) {
            call.db().changed(call.arg(1), EventClass.STREAM, "xdel");
        }
        return Reply.integer(deleted);
    }

    /** XTRIM key MAXLEN | MINID [= | ~] threshold [LIMIT count] [KEEPREF | DELREF | ACKED] */
    private static Reply xtrim(Call call) {
        TrimOptions trim = new TrimOptions(call);
        for (int index = 2; index < call.count(); ) {
            int taken = trim.read(index);
            call.requireSyntax(taken != 0);
            index += taken;
        }
        trim.check(true);
        StreamLog stream = Streams.find(call, call.arg(1));
        return Reply.integer(stream == null ? 0 : trim.apply(stream));
    }

    /** XSETID key last-id [ENTRIESADDED entries-added] [MAXDELETEDID max-deleted-id] */
    private static Reply xsetid(Call call) {
        StreamId lastId = Ids.exact(call, 2);
        OptionalLong added = OptionalLong.empty();
        StreamId maxDeletedId = StreamId.MIN;
        for (int i = 3; i < call.count(); i += 2) {
            int value = call.valueAfter(i);
            switch (call.keyword(i)) {
                case "ENTRIESADDED" -> {
                    added = OptionalLong.of(call.integer(value));
                    refuseIf(added.getAsLong() < 0, "entries_added must be positive");
                }
                case "MAXDELETEDID" -> {
                    maxDeletedId = Ids.exact(call, value);
                    refuseIf(
                            maxDeletedId.isAfter(lastId),
                            "The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
                }
                default -> throw CommandException.syntax();
            }
        }
        StreamLog stream = Streams.existing(call, call.arg(1));
        refuseIf(
                call.has(Feature.XSETID_CHECKS_DELETED) && stream.maxDeletedId().isAfter(lastId),
                "The ID specified in XSETID is smaller than current max_deleted_entry_id");
        StreamEntry top = stream.entries().last();
        refuseIf(
                top != null && top.id().isAfter(lastId),
                "The ID specified in XSETID is smaller than the target stream top item");
        refuseIf(
                added.isPresent() && added.getAsLong() < stream.entries().size(),
                "The entries_added specified in XSETID is smaller than the target stream length");
        stream.setHistory(
                lastId,
                maxDeletedId.equals(StreamId.MIN) ? stream.maxDeletedId() : maxDeletedId,
                added.orElse(stream.entriesAdded()));
        call.db().changedQuietly(call.arg(1));
        call.db().announce(call.arg(1), EventClass.STREAM, "xsetid");
        return Reply.OK;
    }

    private static IdChoice idChoice(Call call, int index) {
        if (call.is(index, "*")) {
            StreamId now = new StreamId(call.now(), 0);
            return last -> now.isAfter(last) ? now : last.next();
        }
        OptionalLong time = Ids.timeBeforeWildcard(call, index);
        if (time.isPresent()) {
            return new NextAt(time.getAsLong());
        }
        StreamId given = Ids.exact(call, index);
        return last -> given;
    }

    private static StreamId append(Call call, StreamLog stream, IdChoice choice, List<byte[]> pairs) {
        StreamId last = stream.lastId();
        refuseIf(last.equals(StreamId.MAX), "The stream has exhausted the last possible ID, unable to add more items");
        StreamId id = choice.after(last);
        // Redis picks its words for a sequence that has run out from a stale errno. These are the ones it mostly picks.
        refuseIf(
                choice instanceof NextAt
                        && id.millis() == last.millis()
                        && id.sequence() == 0
                        && !call.has(Feature.XADD_SEQUENCE_CHECKED),
                "Elements are too large to be stored");
        refuseIf(!id.isAfter(last), "The ID specified in XADD is equal or smaller than the target stream top item");
        StreamNode.Capacity capacity = new StreamNode.Capacity(
                call.config().number(Setting.STREAM_NODE_MAX_ENTRIES),
                call.config().number(Setting.STREAM_NODE_MAX_BYTES));
        stream.append(new StreamEntry(id, List.copyOf(pairs)), capacity);
        call.db().changed(call.arg(1), EventClass.STREAM, "xadd");
        call.server().blocking().signal(call.db(), call.arg(1));
        return id;
    }

    private static void refuseIf(boolean condition, String reason) {
        if (condition) {
            throw new CommandException("ERR " + reason);
        }
    }
}
