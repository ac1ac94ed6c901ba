package dev.understudy.proxy.internal.playback;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gathers turns into the feed's rounds, one ahead of that which is being played. A key that falls out of step is repaired
 * only between two rounds, so they get shorter while that happens, and longer while it does not.
 */
final class Rounds {
    private static final int SHORTEST = 16;
    private static final int LONGEST = 8192;
    private static final long MAX_BYTES = 8 << 20;
    private static final int RECONNECT_MILLIS = 20;

    private final ReferenceFeed feed;
    private final Duration timeout;
    private final Map<String, ReplayFacts.Timing> timings = new ConcurrentHashMap<>();
    private List<Turn> turns = new ArrayList<>();
    private long bytes;
    private int length;
    private int limit = SHORTEST;
    private long keysCopied;
    private @Nullable CompletableFuture<ReferenceFeed.Result> playing;

    /** @param timeout for how long a target that is lost may stay away */
    Rounds(ReferenceFeed feed, Duration timeout) {
        this.feed = feed;
        this.timeout = timeout;
    }

    /** @param commands as how many it counts towards the round's length */
    void add(Turn turn, int commands, long weight) {
        turns.add(turn);
        length += commands;
        bytes += weight;
        if (length >= limit || bytes >= MAX_BYTES) {
            begin();
        }
    }

    /** Plays it as a round of its own, which shows how long each server takes over it. */
    void time(Turn turn, String name) {
        // Whichever server is asked first after a pause is the slower, so both are woken first.
        turns.add(Turn.aside(feed.shared(), turn.database, List.<byte[][]>of(Commands.PING), pong -> {}));
        finish();
        turns.add(turn);
        begin();
        ReferenceFeed.Result result = await();
        if (result != null && result.shadowNanos() > 0) {
            timings.computeIfAbsent(Mismatch.label(name), absent -> new ReplayFacts.Timing())
                    .record(result.referenceNanos(), result.shadowNanos());
        }
    }

    /** Returns once all that was added is judged. */
    void finish() {
        if (!turns.isEmpty()) {
            begin();
        }
        await();
    }

    /** Any thread may ask. */
    SortedMap<String, ReplayFacts.Timing> timings() {
        return new TreeMap<>(timings);
    }

    private void begin() {
        await();
        playing = feed.play(turns);
        turns = new ArrayList<>();
        bytes = 0;
        length = 0;
    }

    private ReferenceFeed.@Nullable Result await() {
        if (playing == null) {
            return null;
        }
        ReferenceFeed.Result result = resultOf(playing);
        playing = null;
        boolean shorten = result.shadow().keysCopied() > keysCopied || result.weight() > 2 * MAX_BYTES;
        limit = shorten ? Math.max(SHORTEST, limit / 4) : Math.min(LONGEST, 2 * limit);
        keysCopied = result.shadow().keysCopied();
        long deadline = System.nanoTime() + timeout.toNanos();
        for (ReferenceFeed.Result last = result; !last.shadow().connected(); last = resultOf(feed.play(List.of()))) {
            if (System.nanoTime() - deadline > 0) {
                throw new CutShortException("the target did not come back within " + timeout.toMillis() + " ms");
            }
            Pace.sleep(TimeUnit.MILLISECONDS.toNanos(RECONNECT_MILLIS));
        }
        return result;
    }

    private static ReferenceFeed.Result resultOf(CompletableFuture<ReferenceFeed.Result> round) {
        try {
            return round.get();
        } catch (InterruptedException e) {
            throw CutShortException.interrupted();
        } catch (ExecutionException e) {
            throw new CutShortException(
                    String.valueOf(requireNonNull(e.getCause()).getMessage()));
        }
    }
}
