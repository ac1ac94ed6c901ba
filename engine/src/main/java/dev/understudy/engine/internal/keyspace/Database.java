package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Dict;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One numbered database. A key or a field past its deadline is never seen: looking the key up removes it.
 *
 * <p>Writing takes two steps. First change the data, through {@link #put}, {@link #remove} or the value itself; then
 * call {@link #changed} with the event's name. A command that turns out to change nothing leaves out the second.
 */
public final class Database {
    private static final int KEYS_THAT_STAY_CACHED = 4096;

    private final int index;
    private final Keyspace keyspace;
    private final KeyspaceListener listener;
    private Contents contents = new Contents();

    @SuppressWarnings("UnusedVariable") // Keeps the loads of a prefetch alive.
    private int prefetched;

    /** What FLUSHDB replaces and SWAPDB exchanges. */
    private static final class Contents {
        final Dict<Entry> entries = new Dict<>();
        final Deadlines deadlines = new Deadlines();
        /** The hashes with fields that expire, each by its soonest. */
        final Schedule<Entry> expiringHashes = new Schedule<>();

        long footprint;
        /** The newest collection, which is empty until the command that made it adds to it. */
        byte @Nullable [] lastCreated;
    }

    Database(int index, Keyspace keyspace, KeyspaceListener listener) {
        this.index = index;
        this.keyspace = keyspace;
        this.listener = listener;
    }

    public int index() {
        return index;
    }

    public int size() {
        return contents.entries.size();
    }

    public int expiringSize() {
        return contents.deadlines.size();
    }

    public int expiringHashes() {
        return contents.expiringHashes.size();
    }

    /** Every entry, those past their deadline included: see {@link Entry#isExpired}. */
    public Dict<Entry> entries() {
        return contents.entries;
    }

    long footprint() {
        return contents.footprint + contents.deadlines.footprint();
    }

    /** Brings these keys into the processor's cache, and does nothing else. */
    public void prefetch(byte[][] keys) {
        if (size() > KEYS_THAT_STAY_CACHED) {
            prefetched += contents.entries.prefetch(keys, Entry::touchValue);
        }
    }

    /** The key's entry, with no trace left in statistics or idle time. */
    public @Nullable Entry peek(byte[] key) {
        Entry entry = contents.entries.get(key);
        if (entry != null && entry.isExpired(keyspace.now())) {
            expire(entry);
            return null;
        }
        return entry != null && contents.expiringHashes.size() > 0 ? expireFields(entry) : entry;
    }

    /** The key's entry, counted as a hit or a miss but not as a use. */
    public @Nullable Entry inspect(byte[] key) {
        Entry entry = peek(key);
        if (keyspace.isReading()) {
            if (entry != null) {
                keyspace.counters().hits++;
            } else {
                keyspace.counters().misses++;
                announce(key, EventClass.KEY_MISS, "keymiss");
            }
        }
        return entry;
    }

    /** The key's entry, which now counts as used. */
    public @Nullable Entry find(byte[] key) {
        Entry entry = inspect(key);
        if (entry != null && keyspace.isTouching()) {
            entry.setIdleSeconds(keyspace.now(), 0);
        }
        return entry;
    }

    /** The key's value, or null if there is none. A value of another type is a WRONGTYPE error. */
    public <V extends Value> @Nullable V get(byte[] key, Class<V> type) {
        Entry entry = find(key);
        return entry == null ? null : checkType(entry.value(), type);
    }

    /** Like {@link #get}, for the source of a STORE command: it counts as a hit or a miss although the command writes. */
    public <V extends Value> @Nullable V source(byte[] key, Class<V> type) {
        boolean wasReading = keyspace.isReading();
        keyspace.setReading(true);
        try {
            return get(key, type);
        } finally {
            keyspace.setReading(wasReading);
        }
    }

    /** The key's string, for the commands that take a missing key as an empty one. */
    public StringValue string(byte[] key) {
        StringValue string = get(key, StringValue.class);
        return string == null ? StringValue.EMPTY : string;
    }

    /** The key's collection, made if there is none. The caller goes on to add to it. */
    public <V extends Value> V getOrCreate(byte[] key, Class<V> type, Supplier<V> empty) {
        V value = get(key, type);
        if (value == null) {
            value = empty.get();
            contents.lastCreated = key;
            add(key, value);
        }
        return value;
    }

    /** The key's string, ready to edit in place: made if there is none, and padded with zeros to this length. */
    public StringValue editString(byte[] key, int minLength) {
        StringValue string = get(key, StringValue.class);
        if (string != null && string.isEditable()) {
            string.extendTo(minLength);
            return string;
        }
        byte[] content = (string == null ? StringValue.EMPTY : string).array();
        StringValue editable = StringValue.editable(Arrays.copyOf(content, Math.max(content.length, minLength)));
        replace(key, editable);
        return editable;
    }

    /** Gives the key a value of any type, and no deadline. */
    public Entry put(byte[] key, Value value) {
        Entry entry = replace(key, value);
        contents.deadlines.clear(entry);
        return entry;
    }

    /** Makes a key as if it had not been there, as RENAME, COPY and RESTORE do: it raises the "new" event. */
    public Entry putAnew(byte[] key, Value value, long deadline) {
        Entry old = peek(key);
        if (old != null) {
            remove(old);
        }
        Entry entry = add(key, value);
        setDeadline(entry, deadline);
        return entry;
    }

    /** Gives the key a value of any type, and keeps its deadline. */
    public Entry replace(byte[] key, Value value) {
        Entry entry = peek(key);
        if (entry == null) {
            return add(key, value);
        }
        contents.footprint -= entry.footprint();
        entry.setValue(value);
        contents.expiringHashes.set(entry, Entry.PERSISTENT);
        entry.setIdleSeconds(keyspace.now(), 0);
        contents.footprint += entry.footprint();
        return entry;
    }

    /** Ends a STORE command: the result replaces the key, or if it is an empty collection deletes it. */
    public void store(byte[] key, Value result, EventClass eventClass, String event) {
        if (result.isGone()) {
            delete(key);
        } else {
            put(key, result);
            changed(key, eventClass, event);
        }
    }

    /** Takes out an entry of this database. */
    public void remove(Entry entry) {
        contents.entries.remove(entry);
        contents.expiringHashes.set(entry, Entry.PERSISTENT);
        contents.deadlines.clear(entry);
        contents.footprint -= entry.footprint();
    }

    /** Removes the key and tells of it, as DEL does. Returns whether it was there. */
    public boolean delete(byte[] key) {
        Entry entry = peek(key);
        if (entry != null) {
            remove(entry);
            changed(key, EventClass.GENERIC, "del");
        }
        return entry != null;
    }

    /** Takes out an entry of this database, and tells that it has expired. */
    public void expire(Entry entry) {
        remove(entry);
        keyspace.counters().expired++;
        announce(entry.key(), EventClass.EXPIRED, "expired");
        listener.modified(this, entry.key());
    }

    /** Sets the deadline, or with {@link Entry#PERSISTENT} removes it. */
    public void setDeadline(Entry entry, long deadline) {
        if (deadline == Entry.PERSISTENT) {
            contents.deadlines.clear(entry);
        } else {
            contents.deadlines.set(entry, deadline);
        }
    }

    /** Tells of a write to the key. If that left an empty collection, the key is deleted too. */
    public void changed(byte[] key, EventClass eventClass, String event) {
        replaced(key, eventClass, event);
        Entry entry = contents.entries.get(key);
        if (entry != null) {
            contents.footprint += entry.remeasure(keyspace.config());
            contents.expiringHashes.set(entry, entry.fieldDeadline());
            if (entry.isGone()) {
                remove(entry);
                announce(key, EventClass.GENERIC, "del");
            }
        }
    }

    /** Like {@link #changed}, after {@link #replace} with a string. That is measured already, so no lookup is needed. */
    public void replaced(byte[] key, EventClass eventClass, String event) {
        keyspace.counters().changes++;
        listener.modified(this, key);
        announce(key, eventClass, event);
    }

    /** Tells of a write for which Redis has no event. */
    public void changed(byte[] key) {
        listener.modified(this, key);
        changedQuietly(key);
    }

    /** Accounts for a write that Redis hides from WATCH and from clients' caches, as it does for consumer groups. */
    public void changedQuietly(byte[] key) {
        keyspace.counters().changes++;
        Entry entry = contents.entries.get(key);
        if (entry != null) {
            contents.footprint += entry.remeasure(keyspace.config());
        }
    }

    /** Publishes a keyspace event, and does no more. */
    public void announce(byte[] key, EventClass eventClass, String event) {
        listener.event(this, eventClass, event, key);
    }

    /** After a command has failed, drops the collection it made and never filled. */
    public void dropUnfilled() {
        Entry entry = contents.lastCreated == null ? null : contents.entries.get(contents.lastCreated);
        if (entry != null && entry.isGone()) {
            remove(entry);
        }
    }

    /** Removes up to this many keys, or hashes' fields, that are past their deadline. Returns whether more are due. */
    public boolean expireDue(int limit) {
        for (int removed = 0; removed < limit; removed++) {
            Entry soonest = contents.deadlines.soonest();
            Entry hash = contents.expiringHashes.overdue(keyspace.now());
            if (soonest != null && soonest.isExpired(keyspace.now())) {
                expire(soonest);
            } else if (hash != null) {
                expireFields(hash);
            } else {
                return false;
            }
        }
        return true;
    }

    /** Drops every key, and tells nobody. */
    public void clear() {
        keyspace.counters().changes += size();
        contents = new Contents();
    }

    /** Exchanges all keys with another database, and tells nobody. */
    public void swapWith(Database other) {
        keyspace.counters().changes++;
        Contents mine = contents;
        contents = other.contents;
        other.contents = mine;
    }

    private Entry add(byte[] key, Value value) {
        Entry entry = new Entry(key, value);
        entry.setIdleSeconds(keyspace.now(), 0);
        contents.entries.add(entry);
        contents.footprint += entry.footprint();
        listener.added(this, key);
        announce(key, EventClass.NEW_KEY, "new");
        return entry;
    }

    /** Removes the fields that are past their deadline. Returns the entry, unless those were its last. */
    private @Nullable Entry expireFields(Entry entry) {
        long soonest = entry.fieldDeadline();
        if (soonest != Entry.PERSISTENT && keyspace.now() > soonest && entry.value() instanceof HashValue hash) {
            while (hash.removeOverdue(keyspace.now())) {
                keyspace.counters().expiredFields++;
            }
            changed(
                    entry.key(),
                    keyspace.config().has(Feature.VALKEY_FIELD_EXPIRY) ? EventClass.EXPIRED : EventClass.HASH,
                    "hexpired");
            return hash.isGone() ? null : entry;
        }
        return entry;
    }

    private static <V extends Value> V checkType(Value value, Class<V> type) {
        if (!type.isInstance(value)) {
            throw CommandException.wrongType();
        }
        return type.cast(value);
    }
}
