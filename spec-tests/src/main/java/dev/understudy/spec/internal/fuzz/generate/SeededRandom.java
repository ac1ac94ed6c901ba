package dev.understudy.spec.internal.fuzz.generate;

import java.util.List;
import java.util.Random;

/** Seeded choices. {@link Random}'s algorithm is fixed by its specification, so a seed means the same on every JDK. */
final class SeededRandom {
    private final Random random;

    SeededRandom(long seed) {
        random = new Random(seed);
    }

    /** True so many times in a hundred. */
    boolean chance(double percent) {
        return random.nextDouble() * 100 < percent;
    }

    /** Both ends included. */
    int between(int low, int high) {
        return low + random.nextInt(high - low + 1);
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** A number as an argument, both ends included. */
    String number(int low, int high) {
        return Integer.toString(between(low, high));
    }
}
