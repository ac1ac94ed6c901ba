package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.data.Listpack;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.ListValue;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.engine.internal.keyspace.StreamValue;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.engine.internal.keyspace.Value;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Builds the value in a payload, checking all of it. Collections take the encoding that the settings call for. */
public final class ValueReader {
    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;
    private static final int POSITIVE_INFINITY = 254;
    private static final int NEGATIVE_INFINITY = 255;

    private final RdbReader in;
    private final Config config;

    private ValueReader(RdbReader in, Config config) {
        this.in = in;
        this.config = config;
    }

    /** Throws {@link MalformedException} unless the payload holds a value that commands could have made. */
    public static Value read(RdbReader in, Config config) {
        Value value = new ValueReader(in, config).read(RdbType.of(in.next(), config));
        require(!value.isGone(), "a collection is empty");
        return value;
    }

    private Value read(RdbType type) {
        return switch (type) {
            case STRING -> StringValue.frozen(in.readString());
            case LIST -> ListValue.of(in.readList(in::readString));
            case LIST_ZIPLIST -> ListValue.of(ziplist());
            case LIST_OF_ZIPLISTS -> ListValue.of(joined(this::ziplist));
            case LIST_OF_LISTPACKS -> ListValue.of(joined(this::listNode));
            case SET -> set(new SetValue(), in.readList(in::readString));
            case SET_INTSET -> set(new SetValue(), PackedFormats.intset(in.readString()));
            case SET_LISTPACK -> set(SetValue.listpack(), listpack());
            case HASH -> hash(joined(() -> List.of(in.readString(), in.readString())));
            case HASH_ZIPMAP -> hash(PackedFormats.zipmap(in.readString()));
            case HASH_ZIPLIST -> hash(ziplist());
            case HASH_LISTPACK -> hash(listpack());
            case VALKEY_HASH_WITH_DEADLINES -> valkeyHash();
            case HASH_WITH_DEADLINES -> expiringHash(expiringFields());
            case HASH_LISTPACK_WITH_DEADLINES -> expiringHash(packedExpiringFields());
            case ZSET -> sortedSet(() -> Double.longBitsToDouble(in.littleEndian(Double.BYTES)));
            case ZSET_WITH_TEXT_SCORES -> sortedSet(this::textScore);
            case ZSET_ZIPLIST -> sortedSet(ziplist());
            case ZSET_LISTPACK -> sortedSet(listpack());
            case STREAM, STREAM_WITHOUT_ACTIVITY, STREAM_WITHOUT_HISTORY ->
                new StreamValue(StreamFormat.read(in, type));
        };
    }

    private SetValue set(SetValue set, List<byte[]> members) {
        members.forEach(member -> require(set.add(member, config), "a set repeats a member"));
        return set;
    }

    private HashValue hash(List<byte[]> pairs) {
        require(pairs.size() % 2 == 0, "a field has no value");
        HashValue hash = new HashValue();
        for (int i = 0; i < pairs.size(); i += 2) {
            require(hash.put(pairs.get(i), pairs.get(i + 1), config), "a hash repeats a field");
        }
        return hash;
    }

    /** Each field is a name, a value and a deadline, where 0 stands for none. */
    private HashValue expiringHash(List<byte[]> triples) {
        require(triples.size() % 3 == 0, "a field has no deadline");
        HashValue hash = hash(IntStream.range(0, triples.size())
                .filter(i -> i % 3 < 2)
                .mapToObj(triples::get)
                .toList());
        hash.allowDeadlines();
        // Backwards, so that fields with the same deadline keep their order.
        for (int i = triples.size() - 3; i >= 0; i -= 3) {
            long deadline = Integers.parse(triples.get(i + 2)).orElse(-1);
            require(
                    deadline >= 0 && (deadline <= HashValue.MAX_DEADLINE || config.has(Feature.VALKEY_FIELD_EXPIRY)),
                    "a field has a bad deadline");
            if (deadline != 0) {
                hash.expireAt(Objects.requireNonNull(hash.get(triples.get(i))), deadline);
            }
        }
        return hash;
    }

    /** Each field is followed by its deadline, or by -1. */
    private HashValue valkeyHash() {
        HashValue hash = expiringHash(joined(() ->
                List.of(in.readString(), in.readString(), Ascii.bytes(Math.max(0, in.littleEndian(Long.BYTES))))));
        hash.expand();
        return hash;
    }

    /** The soonest deadline comes first, and each field's is counted from the millisecond before it. */
    private List<byte[]> expiringFields() {
        long soonest = in.littleEndian(Long.BYTES);
        return joined(() -> {
            long offset = in.readLength();
            return List.of(in.readString(), in.readString(), Ascii.bytes(offset == 0 ? 0 : soonest + offset - 1));
        });
    }

    private List<byte[]> packedExpiringFields() {
        in.skip(Long.BYTES); // The soonest deadline follows from the fields.
        return listpack();
    }

    private SortedSetValue sortedSet(DoubleSupplier score) {
        SortedSetValue set = new SortedSetValue();
        in.forEach(() -> add(set, in.readString(), score.getAsDouble()));
        return set;
    }

    private SortedSetValue sortedSet(List<byte[]> pairs) {
        require(pairs.size() % 2 == 0, "a member has no score");
        SortedSetValue set = new SortedSetValue();
        for (int i = 0; i < pairs.size(); i += 2) {
            add(set, pairs.get(i), Doubles.parse(pairs.get(i + 1)));
        }
        return set;
    }

    private void add(SortedSetValue set, byte[] member, double score) {
        require(!Double.isNaN(score), "a score is not a number");
        require(!set.contains(member), "a sorted set repeats a member");
        set.add(member, score, config);
    }

    private double textScore() {
        int length = in.next();
        return switch (length) {
            case POSITIVE_INFINITY -> Double.POSITIVE_INFINITY;
            case NEGATIVE_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parse(in.take(length));
        };
    }

    private List<byte[]> listNode() {
        long kind = in.readLength();
        require(kind == PLAIN_NODE || kind == PACKED_NODE, "a list node has an unknown kind");
        return kind == PLAIN_NODE ? List.of(in.readString()) : listpack();
    }

    private List<byte[]> joined(Supplier<List<byte[]>> part) {
        return in.readList(part).stream().flatMap(List::stream).toList();
    }

    private List<byte[]> ziplist() {
        return PackedFormats.ziplist(in.readString());
    }

    private List<byte[]> listpack() {
        return Listpack.decode(in.readString());
    }
}
