package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.data.Footprint;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A hash. While compact it lists its fields in the order they were added, except that those which expire come first,
 * by deadline.
 */
public final class HashValue extends DictCollection<HashValue.Field> {
    /** The latest deadline that a field can have. */
    public static final long MAX_DEADLINE = (1L << 46) - 1;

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

    private @Nullable List<Field> order = new ArrayList<>();
    private @Nullable Schedule<Field> deadlines;
    private long footprint = EMPTY_SIZE;

    public byte @Nullable [] valueOf(byte[] name) {
        Field field = byName.get(name);
        return field == null ? null : field.value;
    }

    /** The last millisecond in which a field exists, or {@link Entry#PERSISTENT}. */
    public long deadline(Field field) {
        return deadlines == null ? Entry.PERSISTENT : deadlines.deadlineOf(field);
    }

    /** The first of the fields' deadlines, or {@link Entry#PERSISTENT}. */
    public long soonestDeadline() {
        return deadlines == null ? Entry.PERSISTENT : deadlines.soonestDeadline();
    }

    /** Makes room for deadlines. That shows in the encoding, even if none is ever set. */
    public void allowDeadlines() {
        if (deadlines == null) {
            deadlines = new Schedule<>();
        }
    }

    public boolean allowsDeadlines() {
        return deadlines != null;
    }

    /** Gives a field a deadline. In a compact hash it goes before the others that have the same. */
    public void expireAt(Field field, long deadline) {
        allowDeadlines();
        Objects.requireNonNull(deadlines).set(field, deadline);
        if (order != null) {
            order.remove(field);
            int place = 0;
            while (place < order.size()
                    && deadline(order.get(place)) != Entry.PERSISTENT
                    && deadline(order.get(place)) < deadline) {
                place++;
            }
            order.add(place, field);
        }
    }

    /** Removes a field's deadline, and returns whether it had one. In a compact hash it then goes last. */
    public boolean persist(byte[] name) {
        Field field = deadlines == null ? null : byName.get(name);
        if (deadlines == null || field == null || deadline(field) == Entry.PERSISTENT) {
            return false;
        }
        deadlines.set(field, Entry.PERSISTENT);
        if (order != null) {
            order.remove(field);
            order.add(field);
        }
        return true;
    }

    /** Removes a field that is past its deadline, and returns whether there was one. */
    boolean removeOverdue(long now) {
        Field field = deadlines == null ? null : deadlines.overdue(now);
        return field != null && remove(field.key());
    }

    /** Sets a field, which keeps any deadline, and returns whether it is new. The arrays are kept, and must not change. */
    public boolean put(byte[] name, byte[] value, Config limits) {
        Field field = byName.get(name);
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

    /** Stops being compact, whatever the size. */
    public void expand() {
        order = null;
    }

    private void append(Field field) {
        byName.add(field);
        footprint += field.footprint();
        if (order != null) {
            order.add(field);
        }
    }

    @Override
    public boolean remove(byte[] name) {
        Field field = byName.remove(name);
        if (field == null) {
            return false;
        }
        footprint -= field.footprint();
        if (deadlines != null) {
            deadlines.set(field, Entry.PERSISTENT);
        }
        if (order != null) {
            order.remove(field);
        }
        return true;
    }

    @Override
    public boolean isCompact() {
        return order != null;
    }

    @Override
    public Iterator<Field> iterator() {
        return order != null ? order.iterator() : byName.iterator();
    }

    @Override
    public ValueType type() {
        return ValueType.HASH;
    }

    @Override
    public String encoding() {
        if (!isCompact()) {
            return "hashtable";
        }
        return allowsDeadlines() ? "listpackex" : "listpack";
    }

    @Override
    public long footprint() {
        return footprint + (deadlines == null ? 0 : deadlines.footprint());
    }

    @Override
    public HashValue copy() {
        HashValue copy = new HashValue();
        if (!isCompact()) {
            copy.order = null;
        }
        copy.deadlines = deadlines == null ? null : new Schedule<>();
        for (Field field : this) {
            Field twin = new Field(field.key(), field.value);
            copy.append(twin);
            if (copy.deadlines != null) {
                copy.deadlines.set(twin, deadline(field));
            }
        }
        return copy;
    }
}
