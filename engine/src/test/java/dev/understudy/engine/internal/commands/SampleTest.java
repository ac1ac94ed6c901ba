package dev.understudy.engine.internal.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.keyspace.SetValue;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleTest {
    private static final int SIZE = 12;
    private static final int ROUNDS = 6000;

    private final SetValue set = new SetValue();
    private final Random random = new Random(1);

    @BeforeEach
    void fill() {
        IntStream.range(0, SIZE).forEach(i -> set.add(Ascii.bytes(i), new Config(DialectSpec.REDIS_7_0)));
    }

    @ParameterizedTest
    @ValueSource(ints = {-20, 2, 9})
    void picksEveryMemberAboutEquallyOften(int count) {
        Map<String, Long> picks = Stream.generate(() -> pick(count))
                .limit(ROUNDS)
                .flatMap(List::stream)
                .collect(Collectors.groupingBy(member -> member, Collectors.counting()));

        long expected = (long) ROUNDS * Math.abs(count) / SIZE;
        assertThat(picks.values())
                .hasSize(SIZE)
                .allSatisfy(times -> assertThat(times).isBetween(expected * 9 / 10, expected * 11 / 10));
    }

    @Test
    void picksAsManyDistinctMembersAsAreAskedForAndExist() {
        for (int count = 0; count < 2 * SIZE; count++) {
            assertThat(pick(count)).hasSize(Math.min(count, SIZE)).doesNotHaveDuplicates();
        }
    }

    @Test
    void refusesAnAbsurdNumberOfRepeats() {
        assertThatThrownBy(() -> pick(-Long.MAX_VALUE)).hasMessageContaining("at most 5000000 elements");
    }

    private List<String> pick(long count) {
        return new Sample(count, false)
                .from(set, random).stream().map(Ascii::text).toList();
    }
}
