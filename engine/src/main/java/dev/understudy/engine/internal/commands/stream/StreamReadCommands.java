package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Blocking;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reading several streams from given places, alone or in a group, and waiting for more. */
public final class StreamReadCommands {
    private static final Keys AFTER_STREAMS = Keys.NONE.and(ReadOptions::keysIn);

    public static final List<Command> ROWS = List.of(
            new Command("xread", -4, AFTER_STREAMS, StreamReadCommands::xread, READONLY, BLOCKING),
            new Command("xreadgroup", -7, AFTER_STREAMS, StreamReadCommands::xreadgroup, WRITE, BLOCKING));

    /** What Redis 7.0 gives a client that waited and set no COUNT. */
    private static final long COUNT_AFTER_WAITING = 1000;

    private static final Reply STREAM_GONE = new Reply.Err("UNBLOCKED the stream key no longer exists");
    private static final Reply GROUP_GONE =
            new Reply.Err("NOGROUP the consumer group this client was blocked on no longer exists");

    /** A reader's place in one stream. */
    private interface Cursor {
        /** The entries, or null if there is nothing to tell of this stream. */
        @Nullable
        Reply read(long limit);
    }

    private record Source(Bytes key, Cursor cursor) {}

    private StreamReadCommands() {}

    /** XREAD [COUNT count] [BLOCK milliseconds] STREAMS key [key ...] id [id ...] */
    private static Reply xread(Call call) {
        ReadOptions options = ReadOptions.parse(call, false);
        // "$" goes on meaning the end of the stream as it was at first, however often the command starts over.
        Map<Integer, StreamId> ends = new HashMap<>();
        return read(call, options, null, keyIndex -> plainCursor(call, keyIndex, keyIndex + options.streams(), ends));
    }

    /** XREADGROUP GROUP group consumer [COUNT count] [BLOCK milliseconds] [NOACK] STREAMS key [key ...] id [id ...] */
    private static Reply xreadgroup(Call call) {
        ReadOptions options = ReadOptions.parse(call, true);
        return read(call, options, STREAM_GONE, keyIndex -> groupCursor(call, options, keyIndex));
    }

    private static Reply read(Call call, ReadOptions options, @Nullable Reply whenGone, IntFunction<Cursor> cursorAt) {
        List<Source> sources = sources(call, options, cursorAt);
        long limit = options.count() == 0 ? Long.MAX_VALUE : options.count();
        Reply reply = readAll(call, sources, limit);
        if (reply != null) {
            return reply;
        }
        if (options.deadline().isEmpty() || !call.canBlock()) {
            return Reply.Nil.ARRAY;
        }
        Blocking.Attempt attempt = call.has(Feature.RERUN_ON_WAKING)
                ? key -> readAll(call, sources(call, options, cursorAt), limit)
                : fromWakingStream(call, sources, options.count() == 0 ? COUNT_AFTER_WAITING : limit);
        Blocking.Wait wait = new Blocking.Wait(
                call.args(options.firstKey(), options.firstKey() + options.streams()),
                ValueType.STREAM,
                options.deadline().getAsLong(),
                Reply.Nil.ARRAY,
                whenGone,
                attempt);
        return call.server().blocking().block(call, wait);
    }

    private static List<Source> sources(Call call, ReadOptions options, IntFunction<Cursor> cursorAt) {
        return IntStream.range(options.firstKey(), options.firstKey() + options.streams())
                .mapToObj(keyIndex -> new Source(new Bytes(call.arg(keyIndex)), cursorAt.apply(keyIndex)))
                .toList();
    }

    private static Blocking.Attempt fromWakingStream(Call call, List<Source> sources, long limit) {
        Map<Bytes, Source> byKey = new HashMap<>();
        sources.forEach(source -> byKey.putIfAbsent(source.key, source));
        return key -> readAll(call, List.of(Objects.requireNonNull(byKey.get(new Bytes(key)))), limit);
    }

    private static @Nullable Reply readAll(Call call, List<Source> sources, long limit) {
        List<Reply> parts = new ArrayList<>();
        for (Source source : sources) {
            Reply entries = source.cursor.read(limit);
            if (entries instanceof Reply.Err) {
                return entries;
            }
            if (entries != null) {
                Reply key = Reply.bulk(source.key.array());
                parts.addAll(call.isResp3() ? List.of(key, entries) : List.of(Reply.array(key, entries)));
            }
        }
        if (parts.isEmpty()) {
            return null;
        }
        return call.isResp3() ? new Reply.Map(parts) : new Reply.Array(parts);
    }

    private static Cursor plainCursor(Call call, int keyIndex, int idIndex, Map<Integer, StreamId> ends) {
        StreamLog atStart = Streams.find(call, call.arg(keyIndex));
        StreamId lastAtStart = atStart == null ? StreamId.MIN : atStart.lastId();
        if (call.is(idIndex, ">")) {
            throw new CommandException("ERR The > ID can be specified only when calling XREADGROUP using the GROUP"
                    + " <group> <consumer> option.");
        }
        StreamId place;
        if (call.is(idIndex, "$")) {
            place = ends.computeIfAbsent(idIndex, unused -> lastAtStart);
        } else if (asksForLastEntry(call, idIndex)) {
            place = atStart == null ? StreamId.MIN : beforeLast(call, atStart);
        } else {
            place = Ids.exact(call, idIndex);
        }
        return limit -> {
            StreamLog stream = Streams.find(call, call.arg(keyIndex));
            List<StreamEntry> entries = stream == null ? null : news(stream, place, lastAtStart, limit);
            return entries == null ? null : Streams.reply(entries);
        };
    }

    private static Cursor groupCursor(Call call, ReadOptions options, int keyIndex) {
        GroupAccess atStart = GroupAccess.existing(call, keyIndex, options.group(), " in XREADGROUP with GROUP option");
        int idIndex = keyIndex + options.streams();
        if (call.is(idIndex, "$") || asksForLastEntry(call, idIndex)) {
            String id = call.text(idIndex);
            throw new CommandException(
                    "ERR The " + id + " ID is meaningless in the context of XREADGROUP: you want to read the"
                            + " history of this consumer by specifying a proper ID, or use the > ID to get new messages. The "
                            + id
                            + " ID would just return an empty result set.");
        }
        byte[] consumer = call.arg(options.group() + 1);
        StreamId place = call.is(idIndex, ">") ? StreamId.MAX : Ids.exact(call, idIndex);
        if (!place.equals(StreamId.MAX)) { // Redis takes the highest ID for ">" even when it is spelled out.
            return limit -> redeliver(atStart, consumer, place, limit);
        }
        StreamId lastAtStart = atStart.stream().lastId();
        return limit -> {
            GroupAccess access = GroupAccess.find(call, call.arg(keyIndex), call.arg(options.group()));
            if (access == null) {
                return GROUP_GONE;
            }
            access.attemptBy(consumer);
            List<StreamEntry> entries = news(access.stream(), access.group().lastDeliveredId(), lastAtStart, limit);
            return entries == null ? null : deliver(access, consumer, entries, options.noAck());
        };
    }

    private static StreamId beforeLast(Call call, StreamLog stream) {
        if (call.has(Feature.XREAD_LAST_LIVE_ENTRY)) {
            StreamEntry last = stream.entries().last();
            return last == null ? StreamId.MIN : last.id().previous();
        }
        if (stream.lastId().equals(StreamId.MIN)) {
            if (call.has(Feature.XREAD_LAST_OF_EMPTY)) {
                return StreamId.MIN;
            }
            throw new CommandException("ERR the stream last element ID is 0-0");
        }
        return stream.lastId().previous();
    }

    private static boolean asksForLastEntry(Call call, int idIndex) {
        return call.is(idIndex, "+") && call.has(Feature.XREAD_LAST_ENTRY);
    }

    /** Redis 7.0 ends a wait with an empty list if the entries that were added meanwhile are already gone. */
    private static @Nullable List<StreamEntry> news(
            StreamLog stream, StreamId place, StreamId lastAtStart, long limit) {
        List<StreamEntry> entries = stream.after(place, limit);
        boolean grew = stream.lastId().isAfter(place) && !stream.lastId().equals(lastAtStart);
        return entries.isEmpty() && !grew ? null : entries;
    }

    private static Reply deliver(GroupAccess access, byte[] name, List<StreamEntry> entries, boolean noAck) {
        ConsumerGroup.Consumer consumer = access.consumer(name);
        for (StreamEntry entry : entries) {
            access.stream()
                    .advance(access.group(), entry.id(), access.call().has(Feature.ENTRIES_READ_ALLOWS_FOR_GAPS));
            if (!noAck) {
                consumer.activate(access.call().now());
                access.group()
                        .assign(new ConsumerGroup.Pending(
                                entry.id(), consumer, access.call().now(), 1));
            }
        }
        access.changed();
        return Streams.reply(entries);
    }

    /** Reads the consumer's own pending entries again. One that has been deleted shows with no fields. */
    private static Reply redeliver(GroupAccess access, byte[] name, StreamId place, long limit) {
        ConsumerGroup.Consumer consumer = access.consumer(name);
        List<Reply> replies = new ArrayList<>();
        for (var next = consumer.pending().higherEntry(place);
                next != null && replies.size() < limit;
                next = consumer.pending().higherEntry(next.getKey())) {
            StreamId id = next.getKey();
            StreamEntry entry = access.stream().entries().get(id);
            if (entry == null) {
                replies.add(Reply.array(Streams.reply(id), Reply.Nil.ARRAY));
            } else {
                long deliveries = next.getValue().deliveries() + 1;
                access.group()
                        .assign(new ConsumerGroup.Pending(
                                id, consumer, access.call().now(), deliveries));
                replies.add(Streams.reply(entry));
            }
        }
        access.changed();
        return new Reply.Array(replies);
    }
}
