package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.data.Footprint;
import dev.understudy.engine.internal.data.IntSet;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A set. While it holds only a few integers it lists them in ascending order. In a dialect with listpack sets it is
 * still compact with a few other strings, and lists new members last.
 */
public final class SetValue extends MemberCollection<byte[]> {
    private static final int EMPTY_SIZE = 160;
    private static final int MEMBER_SIZE = 32;

    /** All the members while they are few, and integers. The table is empty until then. */
    private @Nullable IntSet integers = new IntSet();

    private final Dict<Dict.Node> table = new Dict<>();
    private long tableFootprint;
    /** The table's members in their order, while the set is a listpack. */
    private @Nullable List<Dict.Node> order;

    /** An empty set that keeps even integers in the order they are added. */
    public static SetValue listpack() {
        SetValue set = new SetValue();
        set.expand(true);
        return set;
    }

    public boolean isListpack() {
        return order != null;
    }

    /** Takes the encoding for so many new members at once, however many of them then turn out to be repeats. */
    public void expect(int count, byte[] first, Config limits) {
        if (!limits.has(Feature.LISTPACK_SETS)) {
            return;
        }
        boolean fitsListpack = count <= limits.number(Setting.SET_MAX_LISTPACK_ENTRIES);
        boolean fitsIntegers = count <= limits.number(Setting.SET_MAX_INTSET_ENTRIES);
        if (integers != null
                && (!fitsIntegers || (isGone() && Integers.parse(first).isEmpty()))) {
            expand(isGone() && fitsListpack);
        } else if (!fitsListpack) {
            order = null;
        }
    }

    /** Adds a member, and returns whether it is new. The array is kept, and must not change. */
    public boolean add(byte[] member, Config limits) {
        IntSet compact = integers;
        if (compact != null) {
            OptionalLong integer = Integers.parse(member);
            if (integer.isPresent()) {
                boolean added = compact.add(integer.getAsLong());
                if (added && compact.size() > limits.number(Setting.SET_MAX_INTSET_ENTRIES)) {
                    expand(false);
                }
                return added;
            }
            expand(limits.has(Feature.LISTPACK_SETS) && names().allMatch(name -> fitsListpack(name, limits)));
        }
        if (table.get(member) != null) {
            return false;
        }
        if (order != null && !fitsListpack(member, limits)) {
            order = null;
        }
        addToTable(member);
        return true;
    }

    private boolean fitsListpack(byte[] member, Config limits) {
        return size() < limits.number(Setting.SET_MAX_LISTPACK_ENTRIES)
                && member.length <= limits.number(Setting.SET_MAX_LISTPACK_VALUE);
    }

    private void expand(boolean toListpack) {
        order = toListpack ? new ArrayList<>() : null;
        forEach(this::addToTable);
        integers = null;
    }

    private void addToTable(byte[] member) {
        Dict.Node node = new Dict.Node(member);
        table.add(node);
        if (order != null) {
            order.add(node);
        }
        tableFootprint += MEMBER_SIZE + Footprint.of(member);
    }

    @Override
    public boolean remove(byte[] member) {
        if (integers != null) {
            OptionalLong integer = Integers.parse(member);
            return integer.isPresent() && integers.remove(integer.getAsLong());
        }
        Dict.Node node = table.remove(member);
        if (node == null) {
            return false;
        }
        if (order != null) {
            order.remove(node);
        }
        tableFootprint -= MEMBER_SIZE + Footprint.of(member);
        return true;
    }

    @Override
    public boolean contains(byte[] member) {
        if (integers != null) {
            OptionalLong integer = Integers.parse(member);
            return integer.isPresent() && integers.contains(integer.getAsLong());
        }
        return table.get(member) != null;
    }

    @Override
    public int size() {
        return integers != null ? integers.size() : table.size();
    }

    @Override
    public boolean isCompact() {
        return integers != null || order != null;
    }

    @Override
    public byte[] nameOf(byte[] member) {
        return member;
    }

    @Override
    public byte[] random(RandomGenerator random) {
        return integers != null
                ? Ascii.bytes(integers.at(random.nextInt(size())))
                : table.random(random).key();
    }

    @Override
    public Iterator<byte[]> iterator() {
        IntSet compact = integers;
        Iterator<Dict.Node> nodes = order != null ? order.iterator() : table.iterator();
        return new Iterator<>() {
            private int given;

            @Override
            public boolean hasNext() {
                return given < size();
            }

            @Override
            public byte[] next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                int index = given++;
                return compact != null
                        ? Ascii.bytes(compact.at(index))
                        : nodes.next().key();
            }
        };
    }

    @Override
    long scanTable(long cursor, long count, Consumer<byte[]> visitor) {
        return table.scan(cursor, count, node -> visitor.accept(node.key()));
    }

    @Override
    public ValueType type() {
        return ValueType.SET;
    }

    @Override
    public String encoding() {
        if (integers != null) {
            return "intset";
        }
        return isListpack() ? "listpack" : "hashtable";
    }

    @Override
    public long footprint() {
        return EMPTY_SIZE + (integers != null ? (long) size() * Long.BYTES : tableFootprint);
    }

    @Override
    public SetValue copy() {
        SetValue copy = new SetValue();
        if (integers != null) {
            copy.integers = integers.copy();
        } else {
            copy.expand(isListpack());
            forEach(copy::addToTable);
        }
        return copy;
    }
}
