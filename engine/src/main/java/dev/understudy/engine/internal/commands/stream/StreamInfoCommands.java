package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamEntries;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.OptionalLong;

/** XINFO: the state of a stream, its groups and their consumers. */
public final class StreamInfoCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xinfo|stream", -3, Keys.SECOND, StreamInfoCommands::stream, READONLY),
            new Command("xinfo|groups", 3, Keys.SECOND, StreamInfoCommands::groups, READONLY),
            new Command("xinfo|consumers", 4, Keys.SECOND, StreamInfoCommands::consumers, READONLY),
            Help.row("xinfo"));

    private static final long DEFAULT_COUNT = 10;
    private static final long ALL = Long.MAX_VALUE;

    private StreamInfoCommands() {}

    /** XINFO STREAM key [FULL [COUNT count]] */
    private static Reply stream(Call call) {
        StreamLog stream = Streams.existing(call, call.arg(2));
        StreamEntries entries = stream.entries();
        MapBuilder fields = new MapBuilder()
                .put("length", entries.size())
                .put("radix-tree-keys", entries.nodes().size())
                .put("radix-tree-nodes", entries.radixNodes())
                .put("last-generated-id", Streams.reply(stream.lastId()))
                .put("max-deleted-entry-id", Streams.reply(stream.maxDeletedId()))
                .put("entries-added", stream.entriesAdded())
                .put("recorded-first-entry-id", Streams.reply(stream.firstId()));
        if (call.count() == 3) {
            return fields.put("groups", stream.groups().size())
                    .put("first-entry", Streams.reply(entries.first()))
                    .put("last-entry", Streams.reply(entries.last()))
                    .toMap();
        }
        long limit = fullLimit(call);
        return fields.put("entries", Streams.reply(entries.range(StreamId.MIN, StreamId.MAX, limit)))
                .put("groups", Streams.array(stream.groups(), ALL, group -> fullGroup(call, stream, group, limit)))
                .toMap();
    }

    /** XINFO GROUPS key */
    private static Reply groups(Call call) {
        StreamLog stream = Streams.existing(call, call.arg(2));
        return Streams.array(stream.groups(), ALL, group -> {
            MapBuilder fields = named(group.name())
                    .put("consumers", group.consumers().size())
                    .put("pending", group.pending().size());
            return withProgress(call, fields, stream, group).toMap();
        });
    }

    /** XINFO CONSUMERS key group */
    private static Reply consumers(Call call) {
        ConsumerGroup group = Streams.subcommandGroup(call, Streams.existing(call, call.arg(2)));
        return Streams.array(group.consumers(), ALL, consumer -> {
            MapBuilder fields = named(consumer.name())
                    .put("pending", consumer.pending().size())
                    .put("idle", Math.max(0, call.now() - consumer.seenAt()));
            if (call.has(Feature.CONSUMER_ACTIVITY)) {
                boolean never = consumer.activeAt() == ConsumerGroup.Consumer.NEVER_ACTIVE;
                fields.put("inactive", never ? -1 : call.now() - consumer.activeAt());
            }
            return fields.toMap();
        });
    }

    private static long fullLimit(Call call) {
        boolean counted = call.count() == 6 && call.is(4, "COUNT");
        if (!call.is(3, "FULL") || (call.count() != 4 && !counted)) {
            throw call.subcommandSyntaxError();
        }
        long count = counted ? call.integer(5) : DEFAULT_COUNT;
        if (count == 0) {
            return ALL;
        }
        return count < 0 ? DEFAULT_COUNT : count;
    }

    private static Reply fullGroup(Call call, StreamLog stream, ConsumerGroup group, long limit) {
        Reply pending = Streams.array(
                group.pending().values(), limit, delivery -> PendingCommands.row(delivery, delivery.deliveredAt()));
        return withProgress(call, named(group.name()), stream, group)
                .put("pel-count", group.pending().size())
                .put("pending", pending)
                .put(
                        "consumers",
                        Streams.array(group.consumers(), ALL, consumer -> fullConsumer(call, consumer, limit)))
                .toMap();
    }

    private static Reply fullConsumer(Call call, ConsumerGroup.Consumer consumer, long limit) {
        Reply pending = Streams.array(
                consumer.pending().values(),
                limit,
                delivery -> Reply.array(
                        Streams.reply(delivery.id()),
                        Reply.integer(delivery.deliveredAt()),
                        Reply.integer(delivery.deliveries())));
        MapBuilder fields = named(consumer.name()).put("seen-time", consumer.seenAt());
        if (call.has(Feature.CONSUMER_ACTIVITY)) {
            fields.put("active-time", consumer.activeAt());
        }
        return fields.put("pel-count", consumer.pending().size())
                .put("pending", pending)
                .toMap();
    }

    private static MapBuilder withProgress(Call call, MapBuilder fields, StreamLog stream, ConsumerGroup group) {
        long read = group.entriesRead();
        OptionalLong lag = call.has(Feature.LAG_WITHOUT_TRIMMED) && stream.isWhollyAheadOf(group)
                ? OptionalLong.of(stream.entries().size())
                : stream.lag(group, call.has(Feature.ENTRIES_READ_ALLOWS_FOR_GAPS));
        return fields.put("last-delivered-id", Streams.reply(group.lastDeliveredId()))
                .put("entries-read", read == StreamLog.UNKNOWN ? Reply.Nil.BULK : Reply.integer(read))
                .put("lag", lag.isEmpty() ? Reply.Nil.BULK : Reply.integer(lag.getAsLong()));
    }

    private static MapBuilder named(byte[] name) {
        return new MapBuilder().put("name", Reply.bulk(name));
    }
}
