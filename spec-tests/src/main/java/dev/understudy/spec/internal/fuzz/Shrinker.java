package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Makes a failing sequence of commands as small as it can: first fewer commands, then fewer and shorter arguments, over
 * and over until nothing more can go. It never makes up a command that is hazardous or would exhaust a server.
 */
final class Shrinker {
    /** An option with its values, such as {@code LIMIT 0 1} or {@code SET u8 0 1}, is at most this long. */
    private static final int LONGEST_OPTION = 4;

    /** Values up to this long are easy to read as they are. */
    private static final int SHORT_VALUE = 4;

    /** Runs a candidate from an empty server. */
    @FunctionalInterface
    public interface Trial {
        /** Whether the commands still show the same fault. */
        boolean fails(List<byte[][]> commands) throws IOException;
    }

    private final Trial trial;
    private final long deadline;
    private List<byte[][]> smallest;

    private Shrinker(List<byte[][]> failing, Trial trial, Duration budget) {
        this.smallest = failing;
        this.trial = trial;
        this.deadline = System.nanoTime() + budget.toNanos();
    }

    /**
     * The smallest failing sequence found within the time budget.
     *
     * @param failing commands that the caller has seen fail. They come back as they are if nothing smaller does
     */
    static List<byte[][]> shrink(List<byte[][]> failing, Trial trial, Duration budget) throws IOException {
        Shrinker shrinker = new Shrinker(List.copyOf(failing), trial, budget);
        List<byte[][]> before;
        do {
            before = shrinker.smallest;
            shrinker.dropRuns();
            shrinker.dropTransactions();
            shrinker.dropArguments();
            shrinker.shortenValues();
        } while (!shrinker.smallest.equals(before));
        return before;
    }

    /** From the end backwards, so that a command goes before the ones it depends on are tried. */
    private void dropRuns() throws IOException {
        for (int size = Integer.highestOneBit(smallest.size()); size > 0; size /= 2) {
            for (int end = smallest.size(); end > 0 && hasTime(); end -= size) {
                attempt(without(smallest, Math.max(0, end - size), end));
            }
        }
    }

    /** MULTI and its EXEC can only go together. */
    private void dropTransactions() throws IOException {
        int multi = -1;
        for (int i = 0; i < smallest.size(); i++) {
            if (Arguments.is(smallest.get(i), 0, "multi")) {
                multi = i;
            } else if (multi >= 0 && Arguments.is(smallest.get(i), 0, "exec")) {
                if (attempt(without(without(smallest, i, i + 1), multi, multi + 1))) {
                    i -= 2;
                }
                multi = -1;
            }
        }
    }

    private void dropArguments() throws IOException {
        for (int index = smallest.size() - 1; index >= 0; index--) {
            int size = Math.max(LONGEST_OPTION, Integer.highestOneBit(smallest.get(index).length));
            for (; size > LONGEST_OPTION; size /= 2) {
                dropArguments(index, size, size);
            }
            for (; size > 0; size--) {
                dropArguments(index, size, 1);
            }
        }
    }

    private void dropArguments(int index, int size, int stride) throws IOException {
        int end = smallest.get(index).length;
        while (end > size && hasTime()) {
            byte[][] shorter =
                    without(List.of(smallest.get(index)), end - size, end).toArray(byte[][]::new);
            end -= attempt(index, shorter) ? size : stride;
        }
    }

    private void shortenValues() throws IOException {
        for (int index = 0; index < smallest.size(); index++) {
            for (int position = 1; position < smallest.get(index).length; position++) {
                boolean shortened = true;
                while (shortened) {
                    shortened = shortenValue(index, position);
                }
            }
        }
    }

    /** Numbers stay whole, since half of a distant time would be a near one. */
    private boolean shortenValue(int index, int position) throws IOException {
        byte[][] command = smallest.get(index);
        byte[] value = command[position];
        if (value.length <= SHORT_VALUE || Arguments.word(command, position).matches("[-+#(]?[0-9][-0-9.e]*")) {
            return false;
        }
        int half = value.length / 2;
        for (byte[] shorter :
                List.of(new byte[] {'a'}, Arrays.copyOf(value, half), Arrays.copyOfRange(value, half, value.length))) {
            byte[][] changed = command.clone();
            changed[position] = shorter;
            if (attempt(index, changed)) {
                return true;
            }
        }
        return false;
    }

    private boolean attempt(int index, byte[][] replacement) throws IOException {
        List<byte[][]> candidate = new ArrayList<>(smallest);
        candidate.set(index, replacement);
        return Limits.isHarmless(replacement) && attempt(candidate);
    }

    private boolean attempt(List<byte[][]> candidate) throws IOException {
        boolean fails = !candidate.isEmpty() && hasTime() && trial.fails(candidate);
        if (fails) {
            smallest = candidate;
        }
        return fails;
    }

    private boolean hasTime() {
        return System.nanoTime() - deadline < 0;
    }

    private static <T> List<T> without(List<T> list, int from, int to) {
        List<T> rest = new ArrayList<>(list);
        rest.subList(from, to).clear();
        return rest;
    }
}
