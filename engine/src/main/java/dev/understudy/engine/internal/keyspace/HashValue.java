package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.data.Footprint;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A hash. While compact it lists its fields in the order they were added. */
public final class HashValue extends MemberCollection<HashValue.Field> {
    private static final int EMPTY_SIZE = 160;
    private static final int FIELD_SIZE = 40;

    /** A field's name, as its key, and its value. */
    public static final class Field extends Dict.Node {
        private byte[] value;

        private Field(byte[] name, byte[] value) {
            super(name);
            this.value = value;
        }

        public byte[] value() {
            return value;
        }

        private long footprint() {
            return FIELD_SIZE + Footprint.of(key()) + Footprint.of(value);
        }
    }

    private final Dict<Field> fields = new Dict<>();
    private @Nullable List<Field> order = new ArrayList<>();
    private long footprint = EMPTY_SIZE;

    public byte @Nullable [] get(byte[] name) {
        Field field = fields.get(name);
        return field == null ? null : field.value;
    }

    /** Sets a field, and returns whether it is new. The arrays are kept, and must not change. */
    public boolean put(byte[] name, byte[] value, Config limits) {
        Field field = fields.get(name);
        if (field == null) {
            append(new Field(name, value));
        } else {
            footprint += Footprint.of(value) - Footprint.of(field.value);
            field.value = value;
        }
        if (order != null
                && (size() > limits.number(Setting.HASH_MAX_LISTPACK_ENTRIES)
                        || Math.max(name.length, value.length) > limits.number(Setting.HASH_MAX_LISTPACK_VALUE))) {
            order = null;
        }
        return field == null;
    }

    private void append(Field field) {
        fields.add(field);
        footprint += field.footprint();
        if (order != null) {
            order.add(field);
        }
    }

    @Override
    public boolean remove(byte[] name) {
        Field field = fields.remove(name);
        if (field == null) {
            return false;
        }
        footprint -= field.footprint();
        if (order != null) {
            order.remove(field);
        }
        return true;
    }

    @Override
    public boolean contains(byte[] name) {
        return fields.get(name) != null;
    }

    @Override
    public int size() {
        return fields.size();
    }

    @Override
    public boolean isCompact() {
        return order != null;
    }

    @Override
    public byte[] nameOf(Field field) {
        return field.key();
    }

    @Override
    public Field random(RandomGenerator random) {
        return fields.random(random);
    }

    @Override
    public Iterator<Field> iterator() {
        return order != null ? order.iterator() : fields.iterator();
    }

    @Override
    long scanTable(long cursor, long count, Consumer<Field> visitor) {
        return fields.scan(cursor, count, visitor);
    }

    @Override
    public ValueType type() {
        return ValueType.HASH;
    }

    @Override
    public String encoding() {
        return isCompact() ? "listpack" : "hashtable";
    }

    @Override
    public long footprint() {
        return footprint;
    }

    @Override
    public HashValue copy() {
        HashValue copy = new HashValue();
        if (!isCompact()) {
            copy.order = null;
        }
        forEach(field -> copy.append(new Field(field.key(), field.value)));
        return copy;
    }
}
