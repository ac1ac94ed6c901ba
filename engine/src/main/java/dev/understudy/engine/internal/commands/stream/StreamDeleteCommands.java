package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.References;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.resp.Reply;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Deleting entries with regard to the groups that refer to them. Each command answers with a number for each ID. */
public final class StreamDeleteCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xdelex", -5, Keys.FIRST, StreamDeleteCommands::xdelex, WRITE, FAST)
                    .needs(Feature.STREAM_REFERENCES),
            new Command("xackdel", -6, Keys.FIRST, StreamDeleteCommands::xackdel, WRITE, FAST)
                    .needs(Feature.STREAM_REFERENCES));

    private static final Reply NO_ENTRY = Reply.integer(-1);
    private static final Reply DELETED = Reply.integer(1);
    private static final Reply STILL_REFERENCED = Reply.integer(2);

    private record Options(References references, int firstId, int count) {
        static Options parse(Call call, int from) {
            References references = null;
            int firstId = 0;
            int count = 0;
            int next = from;
            while (next < call.count()) {
                if (call.is(next, "IDS") && next + 1 < call.count()) {
                    long given = call.integerBetween(
                            next + 1, 1, Long.MAX_VALUE, "ERR Number of IDs must be a positive integer");
                    firstId = next + 2;
                    if (given > call.count() - firstId) {
                        throw new CommandException("ERR The `numids` parameter must match the number of arguments");
                    }
                    count = (int) given;
                    next = firstId + count;
                } else {
                    call.requireSyntax(references == null);
                    references = call.oneOf(next++, References.class);
                }
            }
            return new Options(Objects.requireNonNullElse(references, References.KEEPREF), firstId, count);
        }

        List<StreamId> ids(Call call) {
            return IntStream.range(firstId, firstId + count)
                    .mapToObj(i -> Ids.exact(call, i))
                    .toList();
        }

        Reply noEntries() {
            return new Reply.Array(Collections.nCopies(count, NO_ENTRY));
        }
    }

    private StreamDeleteCommands() {}

    /** XDELEX key [KEEPREF | DELREF | ACKED] IDS numids id [id ...] */
    private static Reply xdelex(Call call) {
        StreamLog stream = Streams.find(call, call.arg(1));
        Options options = Options.parse(call, 2);
        if (stream == null) {
            return options.noEntries();
        }
        return each(call, stream, options, id -> {
            if (!options.references.release(stream, id)) {
                return STILL_REFERENCED;
            }
            return stream.delete(id) ? DELETED : NO_ENTRY;
        });
    }

    /** XACKDEL key group [KEEPREF | DELREF | ACKED] IDS numids id [id ...] */
    private static Reply xackdel(Call call) {
        StreamLog stream = Streams.find(call, call.arg(1));
        Options options = Options.parse(call, 3);
        ConsumerGroup group = stream == null ? null : stream.group(call.arg(2));
        if (stream == null || group == null) {
            return options.noEntries();
        }
        return each(call, stream, options, id -> {
            if (!group.acknowledge(id)) {
                return NO_ENTRY;
            }
            if (!options.references.release(stream, id)) {
                return STILL_REFERENCED;
            }
            stream.delete(id); // An entry that was pending counts as deleted even if it was gone before.
            return DELETED;
        });
    }

    private static Reply each(Call call, StreamLog stream, Options options, Function<StreamId, Reply> action) {
        long size = stream.entries().size();
        long footprint = stream.footprint();
        Reply outcomes = Streams.array(options.ids(call), Long.MAX_VALUE, action);
        if (stream.entries().size() != size) {
            call.db().changed(call.arg(1), EventClass.STREAM, "xdel");
        } else if (stream.footprint() != footprint) {
            call.db().changedQuietly(call.arg(1));
        }
        return outcomes;
    }
}
