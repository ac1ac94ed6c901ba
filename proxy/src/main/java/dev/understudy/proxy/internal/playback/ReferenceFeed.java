package dev.understudy.proxy.internal.playback;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.session.ObserverContext;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.resp.Protocol;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends turns to the reference in one order, and writes the journal. Only one connection has commands in flight at a
 * time, so nothing races. It has a thread of its own.
 *
 * <p>Traffic goes in rounds. What the shadow side asks of the reference during a round, to compare or copy a key, is held
 * until the round is judged, and the next round waits until that work is done. So a repair takes effect at the same command
 * in every run, however the threads are scheduled.
 */
final class ReferenceFeed implements Probes {
    private static final int WATCHDOG_MILLIS = 250;

    /** After so many timeouts without an outcome, it is not a server that holds us up, since each has its own. */
    private static final int STALLED = 4;

    /**
     * How a round went.
     *
     * @param weight the memory that its commands and replies took
     * @param referenceNanos from its first command to the reference's last reply
     */
    record Result(ShadowSide.Progress shadow, long weight, long referenceNanos, long shadowNanos) {}

    private final EventLoop loop;
    private final Target reference;
    private final Journal journal;
    private final MemoryBudget budget;
    private final ObserverContext observers;
    private final Duration timeout;
    private final ReferenceConnection shared;
    private final Deque<Turn> waiting = new ArrayDeque<>();
    private final List<Turn> heldProbes = new ArrayList<>();
    private final AtomicInteger openProbes = new AtomicInteger();
    private @Nullable ShadowSide shadowSide;
    private ReferenceConnection current;
    private @Nullable Round round;
    private @Nullable String failure;
    private long lastHeard;
    private boolean paused;
    private long outcomes;
    private long lastOutcome = System.nanoTime();

    private static final class Round {
        final CompletableFuture<Result> result;
        final int length;
        long startedAt;
        long weight;
        long referenceNanos;
        long shadowNanos;
        boolean judged;
        boolean asking;

        Round(CompletableFuture<Result> result, int length) {
            this.result = result;
            this.length = length;
        }
    }

    ReferenceFeed(EventLoop loop, Target reference, Journal journal, ObserverContext observers, Duration timeout) {
        this.loop = loop;
        this.reference = reference;
        this.journal = journal;
        this.budget = observers.budget();
        this.observers = observers;
        this.timeout = timeout;
        shared = connect();
        current = shared;
        Loops.every(loop, WATCHDOG_MILLIS, this::failIfSilent);
    }

    /** Before the first round. */
    void judgeWith(ShadowSide side) {
        shadowSide = side;
    }

    /** The connection for all that leaves no state in one. */
    ReferenceConnection shared() {
        return shared;
    }

    /** Blocks, so it is not for the feed's thread. */
    ReferenceConnection connect() {
        return dial((channel, login) -> new ReferenceConnection(this, channel, login));
    }

    /** The same for a subscriber. */
    ListeningConnection connectSubscriber(Protocol protocol) {
        return dial((channel, login) -> new ListeningConnection(this, channel, login, protocol, observers));
    }

    /** Any thread may begin a round, once the last has ended. It fails if the reference does. */
    CompletableFuture<Result> play(List<Turn> turns) {
        CompletableFuture<Result> result = new CompletableFuture<>();
        loop.execute(() -> {
            observers.findings().shadowLatency().takeLatest();
            Round begun = new Round(result, turns.size());
            round = begun;
            waiting.addAll(turns);
            advance();
            // As for the shadow, the time runs from when the commands are encoded to when the replies come.
            begun.startedAt = System.nanoTime();
        });
        return result;
    }

    @Override
    public void ask(int database, List<byte[][]> commands, List<byte[]> keys, Consumer<Answer> then) {
        openProbes.incrementAndGet();
        Turn probe = new Turn(shared, database, Protocol.RESP2) {
            private long sentAt;

            @Override
            int send(long now) {
                sentAt = now;
                commands.forEach(shared::write);
                return commands.size();
            }

            @Override
            void end(List<byte[]> replies, boolean whole) {
                List<byte[]> frames = whole ? List.copyOf(replies) : List.of();
                journal.append(
                        new JournalEntry.Callback(() -> answer(frames, sentAt, then), Exchange.weightOf(frames)));
            }
        };
        loop.execute(() -> {
            (round == null || round.judged ? waiting : heldProbes).add(probe);
            advance();
        });
    }

    /** Counts a client's command, as it leaves. */
    void sent(Exchange exchange, long now) {
        observers.received(exchange, now);
    }

    int maxEntryBytes() {
        return budget.maxEntryBytes();
    }

    void journal(@Nullable JournalEntry entry) {
        if (entry != null) {
            if (round != null) {
                round.weight += entry.weight();
            }
            journal.append(entry);
        }
    }

    /** Unlike a relay, we can wait for the shadow, and so drop nothing. */
    void afterRead(ReferenceConnection connection, long readAt) {
        lastHeard = readAt;
        if (connection == current && !paused && budget.used() > budget.capacity() / 4) {
            paused = true;
            connection.setPaused(true);
            whenJudged(progress -> loop.execute(() -> {
                paused = false;
                lastHeard = System.nanoTime();
                connection.setPaused(false);
            }));
        }
        advance();
    }

    void fail(String why) {
        if (failure == null) {
            failure = why;
            current.abort();
            advance();
        }
    }

    private void advance() {
        if (failure != null) {
            if (round != null) {
                round.result.completeExceptionally(new IOException(failure));
            }
            return;
        }
        long now = waiting.isEmpty() ? 0 : System.nanoTime();
        while (!waiting.isEmpty()) {
            ReferenceConnection next = waiting.element().connection;
            if (!current.isBusy()) {
                lastHeard = now;
            } else if (next != current || next.takesOneTurnAtATime()) {
                return;
            }
            current = next;
            current.send(waiting.remove(), now);
        }
        if (round != null && !round.asking && !current.isBusy()) {
            askWhetherSettled(round);
        }
    }

    private void askWhetherSettled(Round asked) {
        asked.asking = true;
        if (!asked.judged) {
            asked.referenceNanos = lastHeard - asked.startedAt;
            journal.append(
                    new JournalEntry.Callback(() -> requireNonNull(shadowSide).advance(asked.length)));
        }
        whenJudged(progress -> {
            boolean settled = !progress.copying() && openProbes.get() == 0;
            long shadowNanos = observers.findings().shadowLatency().takeLatest();
            loop.execute(() -> conclude(asked, progress, settled, shadowNanos));
        });
    }

    private void conclude(Round asked, ShadowSide.Progress progress, boolean settled, long shadowNanos) {
        if (!asked.judged) {
            asked.judged = true;
            asked.shadowNanos = shadowNanos;
            waiting.addAll(heldProbes);
            heldProbes.clear();
        }
        asked.asking = false;
        if (settled || !progress.connected()) {
            round = null;
            asked.result.complete(new Result(progress, asked.weight, asked.referenceNanos, asked.shadowNanos));
        }
        advance();
    }

    /** The action is taken on the shadow's thread. */
    private void whenJudged(Consumer<ShadowSide.Progress> action) {
        journal.append(
                new JournalEntry.Callback(() -> requireNonNull(shadowSide).whenJudged(action)));
    }

    /** The probe stays open until the shadow has answered what it led to. */
    private void answer(List<byte[]> frames, long sentAt, Consumer<Answer> then) {
        try {
            then.accept(new Answer(frames.stream().map(FrameReader::decode).toList(), sentAt, Overlap.NONE));
        } finally {
            requireNonNull(shadowSide).whenJudged(progress -> openProbes.decrementAndGet());
        }
    }

    private void failIfSilent() {
        long now = System.nanoTime();
        long counted = observers.findings().summary().counts().total();
        if (round == null || counted > outcomes) {
            outcomes = counted;
            lastOutcome = now;
        }
        if (Math.min(now - lastOutcome, now - lastHeard) > STALLED * timeout.toNanos()) {
            fail("no command has been judged for "
                    + timeout.multipliedBy(STALLED).toMillis() + " ms");
        } else if (current.isBusy() && !paused && now - lastHeard > timeout.toNanos()) {
            fail("the reference gave no reply within " + timeout.toMillis() + " ms, as when a script never ends");
        }
    }

    private <T> T dial(BiFunction<Channel, Identity, T> adopt) {
        var dialing = reference.dialer().dial(loop).awaitUninterruptibly();
        if (!dialing.isSuccess()) {
            throw new CannotRunException(
                    "cannot connect to the reference: " + dialing.cause().getMessage(), dialing.cause());
        }
        Identity login = reference.endpoint().identity(Protocol.RESP2);
        return loop.submit(() -> adopt.apply(dialing.getNow(), login))
                .syncUninterruptibly()
                .getNow();
    }
}
