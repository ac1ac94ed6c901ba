package dev.understudy.engine.internal.keyspace;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.data.Footprint;
import dev.understudy.engine.internal.data.IntSet;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.internal.Ascii;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A set. While compact it holds only integers, and lists them in ascending order. */
public final class SetValue extends MemberCollection<byte[]> {
    private static final int EMPTY_SIZE = 160;
    private static final int MEMBER_SIZE = 32;

    /** All the members while the set is compact. The table is empty until then. */
    private @Nullable IntSet integers = new IntSet();

    private final Dict<Dict.Node> table = new Dict<>();
    private long tableFootprint;

    /** Adds a member, and returns whether it is new. The array is kept, and must not change. */
    public boolean add(byte[] member, Config limits) {
        IntSet compact = integers;
        if (compact != null) {
            OptionalLong integer = Integers.parse(member);
            if (integer.isPresent()) {
                boolean added = compact.add(integer.getAsLong());
                if (added && compact.size() > limits.number(Setting.SET_MAX_INTSET_ENTRIES)) {
                    expand();
                }
                return added;
            }
            expand();
        }
        if (table.get(member) != null) {
            return false;
        }
        addToTable(member);
        return true;
    }

    private void expand() {
        forEach(this::addToTable);
        integers = null;
    }

    private void addToTable(byte[] member) {
        table.add(new Dict.Node(member));
        tableFootprint += MEMBER_SIZE + Footprint.of(member);
    }

    @Override
    public boolean remove(byte[] member) {
        if (integers != null) {
            OptionalLong integer = Integers.parse(member);
            return integer.isPresent() && integers.remove(integer.getAsLong());
        }
        if (table.remove(member) == null) {
            return false;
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
        return integers != null;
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
        Iterator<Dict.Node> nodes = table.iterator();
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
        return isCompact() ? "intset" : "hashtable";
    }

    @Override
    public long footprint() {
        return EMPTY_SIZE + (isCompact() ? (long) size() * Long.BYTES : tableFootprint);
    }

    @Override
    public SetValue copy() {
        SetValue copy = new SetValue();
        copy.integers = integers == null ? null : integers.copy();
        table.forEach(node -> copy.addToTable(node.key()));
        return copy;
    }
}
