package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Listpack;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.engine.internal.keyspace.StreamValue;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.engine.internal.keyspace.Value;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes a value as a payload. It uses each type's plainest form, with no compression: every Redis from 7.0 on reads
 * those, and packs small collections by its own settings as it does. Only an order that this
 * would lose calls for a listpack.
 */
public final class ValueWriter {
    private final RdbWriter out = new RdbWriter();

    private ValueWriter() {}

    public static byte[] payloadOf(Value value, Config config) {
        ValueWriter writer = new ValueWriter();
        switch (value.type()) {
            case STRING -> writer.write((StringValue) value);
            case LIST -> writer.write((ListValue) value);
            case SET -> writer.write((SetValue) value);
            case ZSET -> writer.write((SortedSetValue) value);
            case HASH -> writer.write((HashValue) value, config);
            case STREAM -> writer.write((StreamValue) value, config.has(Feature.PAYLOAD_VERSION_11));
        }
        return writer.out.seal(config);
    }

    private void write(StringValue string) {
        out.write(RdbType.STRING.code);
        out.writeString(string.toBytes());
    }

    private void write(ListValue list) {
        open(RdbType.LIST, list.elements().size());
        list.elements().forEach(out::writeString);
    }

    private void write(SetValue set) {
        if (set.isListpack()) {
            out.write(RdbType.SET_LISTPACK.code);
            out.writeString(Listpack.encode(set.names().toList()));
        } else {
            open(RdbType.SET, set.size());
            set.forEach(out::writeString);
        }
    }

    private void write(SortedSetValue set) {
        open(RdbType.ZSET, set.size());
        set.forEach(member -> {
            out.writeString(member.key());
            out.littleEndian(Double.doubleToLongBits(member.score()), Double.BYTES);
        });
    }

    private void write(HashValue hash, Config config) {
        if (config.has(Feature.PAYLOAD_VERSION_80) && hash.soonestDeadline() != Entry.PERSISTENT) {
            open(RdbType.VALKEY_HASH_WITH_DEADLINES, hash.size());
            hash.forEach(field -> {
                out.writeString(field.key());
                out.writeString(field.value());
                out.littleEndian(hash.deadline(field), Long.BYTES);
            });
            return;
        }
        if (hash.isCompact() && hash.allowsDeadlines()) {
            writeListpack(hash);
            return;
        }
        long soonest = hash.soonestDeadline();
        if (soonest == Entry.PERSISTENT) {
            open(RdbType.HASH, hash.size());
        } else {
            openWithDeadlines(RdbType.HASH_WITH_DEADLINES, hash);
            out.writeLength(hash.size());
        }
        hash.forEach(field -> {
            if (soonest != Entry.PERSISTENT) {
                out.writeLength(hash.deadline(field) == Entry.PERSISTENT ? 0 : hash.deadline(field) - soonest + 1);
            }
            out.writeString(field.key());
            out.writeString(field.value());
        });
    }

    private void writeListpack(HashValue hash) {
        List<byte[]> triples = new ArrayList<>();
        hash.forEach(field ->
                triples.addAll(List.of(field.key(), field.value(), Ascii.bytes(Math.max(0, hash.deadline(field))))));
        openWithDeadlines(RdbType.HASH_LISTPACK_WITH_DEADLINES, hash);
        out.writeString(Listpack.encode(triples));
    }

    private void write(StreamValue stream, boolean withActivity) {
        out.write((withActivity ? RdbType.STREAM : RdbType.STREAM_WITHOUT_ACTIVITY).code);
        StreamFormat.write(out, stream.log(), withActivity);
    }

    private void openWithDeadlines(RdbType type, HashValue hash) {
        out.write(type.code);
        out.littleEndian(Math.max(0, hash.soonestDeadline()), Long.BYTES);
    }

    private void open(RdbType type, int size) {
        out.write(type.code);
        out.writeLength(size);
    }
}
