package dev.understudy.engine.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MemberCollectionTest {
    private static final Config LIMITS = new Config(DialectSpec.REDIS_7_0);
    private static final List<String> NAMES =
            IntStream.range(0, 1000).mapToObj(Integer::toString).toList();

    static Stream<MemberCollection<?>> large() {
        HashValue hash = new HashValue();
        SetValue set = new SetValue();
        SortedSetValue sorted = new SortedSetValue();
        for (String name : NAMES) {
            hash.put(Ascii.bytes(name), new byte[1], LIMITS);
            hash.put(Ascii.bytes(name), new byte[40], LIMITS);
            set.add(Ascii.bytes(name), LIMITS);
            sorted.add(Ascii.bytes(name), name.length(), LIMITS);
        }
        return Stream.of(hash, set, sorted);
    }

    @ParameterizedTest
    @MethodSource("large")
    <E> void isScannedInSteps(MemberCollection<E> collection) {
        List<String> seen = new ArrayList<>();
        int steps = 0;
        long cursor = 0;
        do {
            cursor = collection.scan(cursor, 10, element -> seen.add(Ascii.text(collection.nameOf(element))));
            steps++;
        } while (cursor != 0);

        assertThat(seen).hasSameSizeAs(NAMES).containsAll(NAMES);
        assertThat(steps).isGreaterThan(50);
    }

    @ParameterizedTest
    @MethodSource("large")
    void givesBackItsFootprintAsItEmptiesAndLeavesACopyAlone(MemberCollection<?> collection) {
        MemberCollection<?> copy = (MemberCollection<?>) collection.copy();
        assertThat(collection.footprint()).isEqualTo(copy.footprint()).isGreaterThan(40_000);

        NAMES.forEach(name -> collection.remove(Ascii.bytes(name)));

        assertThat(collection.isGone()).isTrue();
        assertThat(collection.footprint()).isBetween(1L, 200L);
        assertThat(copy.isCompact()).isFalse();
        assertThat(copy.names().map(Ascii::text)).hasSameSizeAs(NAMES).containsAll(NAMES);
    }
}
