package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.data.Footprint;
import org.jspecify.annotations.Nullable;

/** A key with its value and its deadline. */
public final class Entry extends Dict.Node {
    /** The deadline of a key that does not expire. */
    public static final long PERSISTENT = -1;

    private static final int SIZE_WITH_BUCKET = 50;

    /** A {@link Value}, or the bare array of a frozen string: most keys hold one, and a wrapper would add a third. */
    private Object value;

    Deadlines.@Nullable Deadline deadline;
    /** In seconds of the epoch, modulo 2^32. */
    int lastUsed;

    Entry(byte[] key, Value value) {
        super(key);
        this.value = compact(value);
    }

    public Value value() {
        return value instanceof byte[] bytes ? StringValue.frozen(bytes) : (Value) value;
    }

    /** The last millisecond in which the key exists, or {@link #PERSISTENT}. */
    public long deadline() {
        return deadline == null ? PERSISTENT : deadline.time;
    }

    public long idleSeconds(long now) {
        return Math.max(0, (int) (now / 1000) - lastUsed);
    }

    public void setIdleSeconds(long now, long seconds) {
        lastUsed = (int) (now / 1000 - Math.min(seconds, Integer.MAX_VALUE / 2));
    }

    /** An estimate of the heap that key and value take. */
    public long footprint() {
        long ofValue = value instanceof byte[] bytes ? Footprint.of(bytes) : ((Value) value).accounted;
        return SIZE_WITH_BUCKET + Footprint.of(key()) + ofValue;
    }

    void setValue(Value replacement) {
        value = compact(replacement);
    }

    /** Takes a new measure of a value that changed in place, and returns by how much it grew. */
    long remeasure(Config config) {
        if (!(value instanceof Value changed)) {
            return 0;
        }
        changed.reencode(config);
        long before = changed.accounted;
        changed.accounted = changed.footprint();
        return changed.accounted - before;
    }

    /** The soonest deadline among the fields of its hash, or {@link #PERSISTENT}. */
    long fieldDeadline() {
        return value instanceof HashValue hash ? hash.soonestDeadline() : PERSISTENT;
    }

    int touchValue() {
        return value instanceof byte[] bytes ? bytes.length : 0;
    }

    boolean isGone() {
        return value instanceof Value collection && collection.isGone();
    }

    public boolean isExpired(long now) {
        return deadline != null && now > deadline.time;
    }

    private static Object compact(Value value) {
        if (value instanceof StringValue string && !string.isEditable()) {
            return string.array();
        }
        value.accounted = value.footprint();
        return value;
    }
}
