package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.keyspace.MemberCollection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request for random elements of a hash, set or sorted set.
 *
 * @param count how many distinct ones at most or, if negative, exactly how many with repeats allowed
 */
public record Sample(long count, boolean withValues) {
    /** With repeats, nothing else bounds the size of the reply. Redis goes on until its memory runs out. */
    private static final int MAX_REPEATED = 5_000_000;

    /** Drawing until enough are distinct is quick while at most one element in this many is wanted. */
    private static final int SPARSE = 3;

    /** Reads {@code count [keyword]}, which follow the key. */
    public static Sample parse(Call call, String valuesKeyword) {
        long count = call.integerBetween(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        boolean withValues = call.count() > 3;
        call.requireSyntax(!withValues || (call.count() == 4 && call.is(3, valuesKeyword)));
        if (withValues && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw new CommandException("ERR value is out of range");
        }
        return new Sample(count, withValues);
    }

    /** If all the elements are asked for, they come in the collection's own order. */
    public <E> List<E> from(@Nullable MemberCollection<E> collection, RandomGenerator random) {
        if (collection == null) {
            return List.of();
        }
        if (count < 0) {
            return withRepeats(collection, random);
        }
        return count <= collection.size() / SPARSE ? byDrawing(collection, random) : inOnePass(collection, random);
    }

    private <E> List<E> withRepeats(MemberCollection<E> collection, RandomGenerator random) {
        if (-count > MAX_REPEATED) {
            throw new CommandException(
                    "ERR value is out of range, the engine picks at most " + MAX_REPEATED + " elements with repeats");
        }
        return Stream.generate(() -> collection.random(random)).limit(-count).toList();
    }

    private <E> List<E> byDrawing(MemberCollection<E> collection, RandomGenerator random) {
        Map<Bytes, E> drawn = new LinkedHashMap<>();
        while (drawn.size() < count) {
            E element = collection.random(random);
            drawn.put(new Bytes(collection.nameOf(element)), element);
        }
        return new ArrayList<>(drawn.values());
    }

    /** Takes each element with the odds of the places still open to the elements still to come. */
    private <E> List<E> inOnePass(MemberCollection<E> collection, RandomGenerator random) {
        List<E> taken = new ArrayList<>();
        int toCome = collection.size();
        for (E element : collection) {
            if (random.nextInt(toCome--) < count - taken.size()) {
                taken.add(element);
            }
        }
        return taken;
    }
}
