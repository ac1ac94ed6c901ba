package dev.understudy.engine.internal.commands.stream;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamEntry;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.StreamValue;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the stream commands share: finding streams, groups and consumers, and putting entries in replies. */
final class Streams {
    private Streams() {}

    static @Nullable StreamLog find(Call call, byte[] key) {
        StreamValue value = call.db().get(key, StreamValue.class);
        return value == null ? null : value.log();
    }

    static StreamLog existing(Call call, byte[] key) {
        StreamLog stream = find(call, key);
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }

    static StreamLog create(Call call, byte[] key) {
        StreamLog stream = new StreamLog();
        call.db().put(key, new StreamValue(stream));
        return stream;
    }

    /** The group of a subcommand of XGROUP or XINFO, whose arguments are {@code key group}. */
    static ConsumerGroup subcommandGroup(Call call, StreamLog stream) {
        ConsumerGroup group = stream.group(call.arg(3));
        if (group == null) {
            throw new CommandException(
                    "NOGROUP No such consumer group '" + call.text(3) + "' for key name '" + call.text(2) + "'");
        }
        return group;
    }

    static Reply reply(StreamId id) {
        return Reply.bulk(id.toString());
    }

    static Reply reply(@Nullable StreamEntry entry) {
        return entry == null ? Reply.Nil.BULK : Reply.array(reply(entry.id()), Reply.bulks(entry.pairs()));
    }

    static Reply reply(List<StreamEntry> entries) {
        return array(entries, Long.MAX_VALUE, Streams::reply);
    }

    /** An array of the first items, each as {@code reply} shows it. */
    static <T> Reply array(Collection<T> items, long limit, Function<T, Reply> reply) {
        List<Reply> replies = new ArrayList<>();
        for (Iterator<T> each = items.iterator(); each.hasNext() && replies.size() < limit; ) {
            replies.add(reply.apply(each.next()));
        }
        return new Reply.Array(replies);
    }
}
