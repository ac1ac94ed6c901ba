package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Makes a failing sequence as small as it can: fewer steps, clients and members, then fewer and shorter arguments, over
 * and over until nothing more can go. It never makes up a command that is hazardous or would exhaust a server.
 */
final class Shrinker {
    /** An option with its values, such as {@code LIMIT 0 1} or {@code SET u8 0 1}, is at most this long. */
    private static final int LONGEST_OPTION = 4;

    /** Values up to this long are easy to read as they are. */
    private static final int SHORT_VALUE = 4;

    /** So few members are written out, and then shrunk like any arguments. */
    private static final int FEW_MEMBERS = 4;

    /** Runs a candidate from an empty server. */
    @FunctionalInterface
    public interface Trial {
        /** Whether the steps still show the same fault. */
        boolean fails(List<FuzzStep> steps) throws IOException;
    }

    private final Trial trial;
    private final Deadline deadline;
    private List<FuzzStep> smallest;

    private Shrinker(List<FuzzStep> failing, Trial trial, Duration budget) {
        this.smallest = failing;
        this.trial = trial;
        this.deadline = Deadline.in(budget);
    }

    /**
     * The smallest failing sequence found within the time budget.
     *
     * @param failing steps that the caller has seen fail. They come back as they are if nothing smaller does
     */
    static List<FuzzStep> shrink(List<FuzzStep> failing, Trial trial, Duration budget) throws IOException {
        Shrinker shrinker = new Shrinker(List.copyOf(failing), trial, budget);
        List<FuzzStep> before;
        do {
            before = shrinker.smallest;
            shrinker.dropRuns();
            shrinker.dropTransactions();
            shrinker.mergeClients();
            shrinker.shrinkFills();
            shrinker.dropArguments();
            shrinker.shortenValues();
        } while (!shrinker.smallest.equals(before));
        shrinker.scanInOneCall();
        return shrinker.smallest;
    }

    /** From the end backwards, so that a command goes before the ones it depends on are tried. */
    private void dropRuns() throws IOException {
        for (int size = Integer.highestOneBit(smallest.size()); size > 0; size /= 2) {
            for (int end = smallest.size(); end > 0 && !deadline.hasPassed(); end -= size) {
                attempt(without(smallest, Math.max(0, end - size), end));
            }
        }
    }

    /** MULTI and its EXEC can only go together. */
    private void dropTransactions() throws IOException {
        int multi = -1;
        for (int i = 0; i < smallest.size(); i++) {
            if (Arguments.is(command(i), 0, "multi")) {
                multi = i;
            } else if (multi >= 0 && Arguments.is(command(i), 0, "exec")) {
                if (attempt(without(without(smallest, i, i + 1), multi, multi + 1))) {
                    i -= 2;
                }
                multi = -1;
            }
        }
    }

    /** Gives a client's steps to the main one, unless it is there to listen or to block. */
    private void mergeClients() throws IOException {
        for (String client : smallest.stream().map(FuzzStep::client).distinct().toList()) {
            if (!client.equals(FuzzStep.MAIN)
                    && !FuzzStep.listens(client)
                    && smallest.stream().noneMatch(step -> step.client().equals(client) && step.mayBlock())) {
                attempt(smallest.stream()
                        .map(step -> step.client().equals(client) ? step.by(FuzzStep.MAIN) : step)
                        .toList());
            }
        }
    }

    private void shrinkFills() throws IOException {
        for (int index = 0; index < smallest.size(); index++) {
            if (smallest.get(index) instanceof FuzzStep.Fill fill) {
                int count = least(index, 1, fill.count(), fewer -> fill.sized(fewer, fill.padding()));
                int padding = least(index, 0, fill.padding(), shorter -> fill.sized(count, shorter));
                if (count <= FEW_MEMBERS && padding == 0) {
                    attempt(index, new FuzzStep.Plain(fill.client(), command(index)));
                }
            }
        }
    }

    /** Bisects for the size at which the fault starts, which is mostly where the server changes its encoding. */
    private int least(int index, int lowest, int failing, IntFunction<FuzzStep> sized) throws IOException {
        int low = lowest;
        int high = failing;
        for (int size = low; low < high; size = (low + high) / 2) {
            if (attempt(index, sized.apply(size))) {
                high = size;
            } else {
                low = size + 1;
            }
        }
        return high;
    }

    /** A fixture needs a script to follow a cursor, so it is plainer if one call shows the fault. */
    private void scanInOneCall() throws IOException {
        int last = smallest.size() - 1;
        if (last >= 0 && smallest.get(last) instanceof FuzzStep.FullScan) {
            attempt(
                    last,
                    Stream.of(command(last), RespConnection.command("COUNT", "100000"))
                            .flatMap(Stream::of)
                            .toArray(byte[][]::new));
        }
    }

    /** The generator chose the arguments of the other steps so that their outcome is fixed. */
    private boolean hasFreeArguments(int index) {
        FuzzStep step = smallest.get(index);
        return (step instanceof FuzzStep.Plain || step instanceof FuzzStep.FullScan)
                && !step.client().equals(FuzzStep.SUBSCRIBER);
    }

    private byte[][] command(int index) {
        return smallest.get(index).command();
    }

    private void dropArguments() throws IOException {
        for (int index = smallest.size() - 1; index >= 0; index--) {
            if (!hasFreeArguments(index)) {
                continue;
            }
            int size = Math.max(LONGEST_OPTION, Integer.highestOneBit(command(index).length));
            for (; size > LONGEST_OPTION; size /= 2) {
                dropArguments(index, size, size);
            }
            for (; size > 0; size--) {
                dropArguments(index, size, 1);
            }
        }
    }

    private void dropArguments(int index, int size, int stride) throws IOException {
        int end = command(index).length;
        while (end > size && !deadline.hasPassed()) {
            byte[][] shorter = without(List.of(command(index)), end - size, end).toArray(byte[][]::new);
            end -= attempt(index, shorter) ? size : stride;
        }
    }

    private void shortenValues() throws IOException {
        for (int index = 0; index < smallest.size(); index++) {
            for (int position = 1; hasFreeArguments(index) && position < command(index).length; position++) {
                boolean shortened = true;
                while (shortened) {
                    shortened = shortenValue(index, position);
                }
            }
        }
    }

    /** Numbers stay whole, since half of a distant time would be a near one. */
    private boolean shortenValue(int index, int position) throws IOException {
        byte[][] command = command(index);
        byte[] value = command[position];
        if (value.length <= SHORT_VALUE || Arguments.word(command, position).matches("[-+#(]?[0-9][-0-9.e]*")) {
            return false;
        }
        int half = value.length / 2;
        for (byte[] shorter :
                List.of(new byte[] {'a'}, Arrays.copyOf(value, half), Arrays.copyOfRange(value, half, value.length))) {
            if (attempt(index, Arguments.with(command, position, shorter))) {
                return true;
            }
        }
        return false;
    }

    private boolean attempt(int index, byte[][] command) throws IOException {
        FuzzStep step = smallest.get(index);
        // Only a client that is there to block may do so.
        return Limits.isHarmless(step.mayBlock() ? Timeout.shortened(command, Long.MAX_VALUE - 1) : command)
                && attempt(
                        index,
                        step instanceof FuzzStep.FullScan
                                ? new FuzzStep.FullScan(step.client(), command)
                                : new FuzzStep.Plain(step.client(), command));
    }

    private boolean attempt(int index, FuzzStep replacement) throws IOException {
        List<FuzzStep> candidate = new ArrayList<>(smallest);
        candidate.set(index, replacement);
        return attempt(candidate);
    }

    private boolean attempt(List<FuzzStep> candidate) throws IOException {
        boolean fails = !candidate.isEmpty() && !deadline.hasPassed() && trial.fails(candidate);
        if (fails) {
            smallest = candidate;
        }
        return fails;
    }

    private static <T> List<T> without(List<T> list, int from, int to) {
        List<T> rest = new ArrayList<>(list);
        rest.subList(from, to).clear();
        return rest;
    }
}
