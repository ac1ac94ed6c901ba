package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.ConsumerGroup.Pending;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Handing pending entries to another consumer. */
public final class ClaimCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xclaim", -6, Keys.FIRST, ClaimCommands::xclaim, WRITE, FAST),
            new Command("xautoclaim", -6, Keys.FIRST, ClaimCommands::xautoclaim, WRITE, FAST));

    private static final long DEFAULT_COUNT = 100;
    private static final long MAX_COUNT = Long.MAX_VALUE / 16;
    private static final long LOOKS_PER_CLAIM = 10;

    /** The terms on which a command claims entries. */
    private static final class Terms {
        final long minIdle;
        long deliveredAt;
        long deliveries = -1;
        boolean force;
        boolean justId;
        StreamId lastId = StreamId.MIN;

        Terms(Call call, String command) {
            minIdle = call.integer(4, "ERR Invalid min-idle-time argument for " + command);
            deliveredAt = call.now();
        }

        boolean allow(Pending delivery, long now) {
            return minIdle <= 0 || delivery.idle(now) >= minIdle;
        }

        /** Gives the command's consumer an entry that was delivered this often, and returns how to show it. */
        Reply claim(GroupAccess access, StreamEntry entry, long before) {
            long after = deliveries >= 0 ? deliveries : before + (justId ? 0 : 1);
            ConsumerGroup.Consumer consumer = access.consumer(access.call().arg(3));
            consumer.activate(access.call().now());
            access.group().assign(new Pending(entry.id(), consumer, deliveredAt, after));
            return justId ? Streams.reply(entry.id()) : Streams.reply(entry);
        }
    }

    private ClaimCommands() {}

    /**
     * XCLAIM key group consumer min-idle-time id [id ...] [IDLE ms] [TIME unix-time-milliseconds] [RETRYCOUNT count]
     * [FORCE] [JUSTID] [LASTID id]
     */
    private static Reply xclaim(Call call) {
        GroupAccess access = GroupAccess.existing(call);
        ConsumerGroup group = access.group();
        Terms terms = new Terms(call, "XCLAIM");
        List<StreamId> ids = IntStream.range(5, call.count())
                .mapToObj(i -> Ids.tryExact(call, i))
                .takeWhile(Objects::nonNull)
                .toList();
        readClaimOptions(call, 5 + ids.size(), terms);
        if (terms.lastId.isAfter(group.lastDeliveredId())) {
            group.moveTo(terms.lastId, group.entriesRead());
        }
        access.attemptBy(call.arg(3));
        List<Reply> claimed = new ArrayList<>();
        for (StreamId id : ids) {
            StreamEntry entry = access.stream().entries().get(id);
            Pending delivery = group.pending().get(id);
            if (entry == null) {
                group.acknowledge(id);
            } else if (delivery == null ? terms.force : terms.allow(delivery, call.now())) {
                claimed.add(terms.claim(access, entry, delivery == null ? 1 : delivery.deliveries()));
            }
        }
        access.changed();
        return new Reply.Array(claimed);
    }

    /** XAUTOCLAIM key group consumer min-idle-time start [COUNT count] [JUSTID] */
    private static Reply xautoclaim(Call call) {
        Terms terms = new Terms(call, "XAUTOCLAIM");
        StreamId start = Ids.start(call, 5);
        long count = DEFAULT_COUNT;
        for (int i = 6; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "COUNT" ->
                    count = call.integerBetween(call.valueAfter(i++), 1, MAX_COUNT, "ERR COUNT must be > 0");
                case "JUSTID" -> terms.justId = true;
                default -> throw CommandException.syntax();
            }
        }
        return sweep(GroupAccess.existing(call), terms, start, count);
    }

    private static Reply sweep(GroupAccess access, Terms terms, StreamId start, long count) {
        access.attemptBy(access.call().arg(3));
        ConsumerGroup group = access.group();
        List<Reply> claimed = new ArrayList<>();
        List<Reply> deleted = new ArrayList<>();
        Map.Entry<StreamId, Pending> next = group.pending().ceilingEntry(start);
        for (long looks = count * LOOKS_PER_CLAIM;
                next != null && looks > 0 && claimed.size() + deleted.size() < count;
                looks--) {
            Pending delivery = next.getValue();
            StreamEntry entry = access.stream().entries().get(delivery.id());
            if (entry == null) {
                group.acknowledge(delivery.id());
                deleted.add(Streams.reply(delivery.id()));
            } else if (terms.allow(delivery, access.call().now())) {
                claimed.add(terms.claim(access, entry, delivery.deliveries()));
            }
            next = group.pending().higherEntry(delivery.id());
        }
        access.changed();
        StreamId cursor = next == null ? StreamId.MIN : next.getKey();
        return Reply.array(Streams.reply(cursor), new Reply.Array(claimed), new Reply.Array(deleted));
    }

    private static void readClaimOptions(Call call, int from, Terms terms) {
        for (int i = from; i < call.count(); i++) {
            String option = call.keyword(i);
            if (option.equals("FORCE")) {
                terms.force = true;
            } else if (option.equals("JUSTID")) {
                terms.justId = true;
            } else {
                String invalid = "ERR Invalid " + option + " option argument for XCLAIM";
                switch (i + 1 < call.count() ? option : "") {
                    case "IDLE" -> terms.deliveredAt = call.now() - call.integer(++i, invalid);
                    case "TIME" -> terms.deliveredAt = call.integer(++i, invalid);
                    case "RETRYCOUNT" -> terms.deliveries = call.integer(++i, invalid);
                    case "LASTID" -> terms.lastId = Ids.exact(call, ++i);
                    default -> throw new CommandException("ERR Unrecognized XCLAIM option '" + call.text(i) + "'");
                }
            }
        }
        if (terms.deliveredAt < 0 || terms.deliveredAt > call.now()) {
            terms.deliveredAt = call.now(); // The client's clock may differ from ours, so this is no error.
        }
    }
}
