package dev.understudy.engine.internal.commands.stream;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StreamValue;
import org.jspecify.annotations.Nullable;

/** A command's way to one consumer group, with the key and the stream that it belongs to. */
record GroupAccess(Call call, Bytes key, StreamLog stream, ConsumerGroup group) {
    static @Nullable GroupAccess find(Call call, byte[] key, byte[] groupName) {
        StreamValue value = call.db().source(key, StreamValue.class);
        ConsumerGroup group = value == null ? null : value.log().group(groupName);
        return value == null || group == null ? null : new GroupAccess(call, new Bytes(key), value.log(), group);
    }

    /** For the commands whose arguments start with {@code key group}. */
    static GroupAccess existing(Call call) {
        return existing(call, 1, 2, "");
    }

    static GroupAccess existing(Call call, int keyIndex, int groupIndex, String errorSuffix) {
        GroupAccess access = find(call, call.arg(keyIndex), call.arg(groupIndex));
        if (access == null) {
            throw new CommandException("NOGROUP No such key '" + call.text(keyIndex) + "' or consumer group '"
                    + call.text(groupIndex) + "'" + errorSuffix);
        }
        return access;
    }

    /** The consumer of this name, made if there is none. It counts as seen now. */
    ConsumerGroup.Consumer consumer(byte[] name) {
        ConsumerGroup.Consumer consumer = group.consumer(name);
        if (consumer == null) {
            consumer = group.addConsumer(name, call.now());
            call.db().announce(key.array(), EventClass.STREAM, "xgroup-createconsumer");
        }
        consumer.see(call.now());
        return consumer;
    }

    /** Starts an attempt to read or claim. In some dialects that makes the consumer, even if there is nothing for it. */
    void attemptBy(byte[] name) {
        if (call.has(Feature.CONSUMER_ACTIVITY)) {
            consumer(name);
            changed();
        }
    }

    /** Ends a change to the group. In Redis that neither trips WATCH nor invalidates a client's cache. */
    void changed() {
        call.db().changedQuietly(key.array());
    }
}
