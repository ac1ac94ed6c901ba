package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.engine.internal.keyspace.StreamValue;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.engine.internal.keyspace.Value;

/**
 * Writes a value as a payload. It uses each type's plainest form, with no compression: every Redis from 7.0 on reads
 * those, and packs small collections by its own settings as it does.
 */
public final class ValueWriter {
    private final RdbWriter out = new RdbWriter();

    private ValueWriter() {}

    public static byte[] payloadOf(Value value) {
        ValueWriter writer = new ValueWriter();
        switch (value.type()) {
            case STRING -> writer.write((StringValue) value);
            case LIST -> writer.write((ListValue) value);
            case SET -> writer.write((SetValue) value);
            case ZSET -> writer.write((SortedSetValue) value);
            case HASH -> writer.write((HashValue) value);
            case STREAM -> writer.write((StreamValue) value);
        }
        return writer.out.seal();
    }

    private void write(StringValue string) {
        out.writeByte(RdbType.STRING.code);
        out.writeString(string.toBytes());
    }

    private void write(ListValue list) {
        open(RdbType.LIST, list.elements().size());
        list.elements().forEach(out::writeString);
    }

    private void write(SetValue set) {
        open(RdbType.SET, set.size());
        set.forEach(out::writeString);
    }

    private void write(SortedSetValue set) {
        open(RdbType.ZSET, set.size());
        set.forEach(member -> {
            out.writeString(member.key());
            out.raw().littleEndian(Double.doubleToLongBits(member.score()), Double.BYTES);
        });
    }

    private void write(HashValue hash) {
        open(RdbType.HASH, hash.size());
        hash.forEach(field -> {
            out.writeString(field.key());
            out.writeString(field.value());
        });
    }

    private void write(StreamValue stream) {
        out.writeByte(RdbType.STREAM.code);
        StreamFormat.write(out, stream.log());
    }

    private void open(RdbType type, int size) {
        out.writeByte(type.code);
        out.writeLength(size);
    }
}
