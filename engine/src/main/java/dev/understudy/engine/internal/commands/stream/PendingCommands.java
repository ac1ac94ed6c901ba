package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.ConsumerGroup.Pending;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;

/** Listing and acknowledging the entries that a group has delivered. */
public final class PendingCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xack", -4, Keys.FIRST, PendingCommands::xack, WRITE, FAST),
            new Command("xpending", -3, Keys.FIRST, PendingCommands::xpending, READONLY));

    private PendingCommands() {}

    /** XACK key group id [id ...] */
    private static Reply xack(Call call) {
        GroupAccess access = GroupAccess.find(call, call.arg(1), call.arg(2));
        if (access == null) {
            return Reply.integer(0);
        }
        int acknowledged = 0;
        for (StreamId id : Ids.allFrom(call, 3)) {
            acknowledged += access.group().acknowledge(id) ? 1 : 0;
        }
        if (acknowledged > 0) {
            access.changed();
        }
        return Reply.integer(acknowledged);
    }

    /** XPENDING key group [[IDLE min-idle-time] start end count [consumer]] */
    private static Reply xpending(Call call) {
        if (call.count() == 3) {
            return summary(GroupAccess.existing(call).group());
        }
        call.requireSyntax(call.count() >= 6 && call.count() <= 9);
        boolean byIdle = call.is(3, "IDLE");
        long minIdle = byIdle ? call.integer(4) : 0;
        int start = byIdle ? 5 : 3;
        long count = call.integer(call.valueAfter(start + 1));
        StreamId low = Ids.start(call, start);
        StreamId high = Ids.end(call, start + 1);
        ConsumerGroup group = GroupAccess.existing(call).group();
        NavigableMap<StreamId, Pending> pending = group.pending();
        if (start + 3 < call.count()) {
            ConsumerGroup.Consumer consumer = group.consumer(call.arg(start + 3));
            pending = consumer == null ? Collections.emptyNavigableMap() : consumer.pending();
        }
        List<Reply> rows = new ArrayList<>();
        for (Pending delivery : pending.tailMap(low, true).values()) {
            if (rows.size() >= count || delivery.id().isAfter(high)) {
                break;
            }
            if (minIdle == 0 || delivery.idle(call.now()) >= minIdle) {
                rows.add(row(delivery, Math.max(0, delivery.idle(call.now()))));
            }
        }
        return new Reply.Array(rows);
    }

    /** A delivery as XPENDING and XINFO show it. They differ in the time they give. */
    static Reply row(Pending delivery, long time) {
        return Reply.array(
                Streams.reply(delivery.id()),
                Reply.bulk(delivery.owner().name()),
                Reply.integer(time),
                Reply.integer(delivery.deliveries()));
    }

    private static Reply summary(ConsumerGroup group) {
        NavigableMap<StreamId, Pending> pending = group.pending();
        if (pending.isEmpty()) {
            return Reply.array(Reply.integer(0), Reply.Nil.BULK, Reply.Nil.BULK, Reply.Nil.ARRAY);
        }
        List<Reply> holders = group.consumers().stream()
                .filter(consumer -> !consumer.pending().isEmpty())
                .map(consumer -> Reply.array(
                        Reply.bulk(consumer.name()),
                        Reply.bulk(Ascii.bytes(consumer.pending().size()))))
                .toList();
        return Reply.array(
                Reply.integer(pending.size()),
                Streams.reply(pending.firstKey()),
                Streams.reply(pending.lastKey()),
                new Reply.Array(holders));
    }
}
