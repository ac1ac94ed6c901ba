package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.dataset.KeyReader;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells a fault from a race, where several proxies share the shadow.
 *
 * <p>Merely reading a key again will not do. Two proxies' writes may reach the servers in different orders, and then two
 * correct servers hold different data for good. So a difference counts only if a {@link ReproductionRunner} brings it about
 * again: from this proxy's own writes to the keys, which shows a write that stored the wrong thing; or from what the
 * primary holds when it is read again, which shows a wrong reply however busy the keys are.
 *
 * <p>It is asked and answers on the shadow's thread, and does its work, which blocks, on one of its own.
 */
public final class Confirmer implements AutoCloseable {
    private static final int MAX_WAITING = 1024;
    private static final long MAX_WAITING_BYTES = 16 << 20;
    private static final int MAX_KEYS = 16;

    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("understudy-confirm", true));
    private final Set<Long> waiting = new HashSet<>();
    private final EventLoop loop;
    private final ReplyComparison rules;
    private final long maxKeyBytes;
    private final LongSupplier skew;
    private final Connections primary;
    private final Connections shadow;
    private final PrivateRedis privateRedis = new PrivateRedis();
    private final ReproductionRunner runner;
    private long waitingBytes;
    private volatile boolean closed;

    /** What the keys hold on the primary, and its replies at that moment if the commands could be asked again. */
    private record Reading(List<byte[][]> state, List<Reply> replies) {}

    public Confirmer(
            EventLoop loop,
            ReplyComparison rules,
            Connections primary,
            Connections shadow,
            long maxKeyBytes,
            LongSupplier skew) {
        this.loop = loop;
        this.rules = rules;
        this.primary = primary;
        this.shadow = shadow;
        this.maxKeyBytes = maxKeyBytes;
        this.skew = skew;
        runner = new ReproductionRunner(rules, privateRedis, shadow);
    }

    /**
     * Gives the proof, or null if there is none. One mismatch at a time may wait for each command and key, so that the
     * races on a hot key do not crowd out a fault elsewhere.
     */
    public void confirm(UnconfirmedMismatch mismatch, Consumer<ReproductionRunner.@Nullable Proof> then) {
        long weight = mismatch.weight();
        long subject = mismatch.subject();
        if (closed
                || waiting.size() >= MAX_WAITING
                || waitingBytes + weight > MAX_WAITING_BYTES
                || !waiting.add(subject)) {
            then.accept(null);
            return;
        }
        waitingBytes += weight;
        long skewNow = skew.getAsLong();
        thread.execute(() -> {
            ReproductionRunner.Proof proof = examine(mismatch, skewNow);
            if (!loop.isShuttingDown()) {
                loop.execute(() -> {
                    waiting.remove(subject);
                    waitingBytes -= weight;
                    then.accept(proof);
                });
            }
        });
    }

    /** What is waiting goes unconfirmed. For the shadow's thread. */
    @Override
    public void close() {
        closed = true;
        thread.shutdown();
        hangUp();
        privateRedis.close();
    }

    /** It tries twice, since a server may have closed a connection that was idle. */
    private ReproductionRunner.@Nullable Proof examine(UnconfirmedMismatch mismatch, long skew) {
        for (int attempt = 0; attempt < 2 && !closed; attempt++) {
            try {
                return prove(mismatch, skew);
            } catch (IOException | RuntimeException e) {
                Loops.reportIfOurs(e);
                hangUp();
            }
        }
        return null;
    }

    private ReproductionRunner.@Nullable Proof prove(UnconfirmedMismatch mismatch, long skew) throws IOException {
        Reproduction reproduction =
                new Reproduction(rules.catalog(), mismatch.history(), mismatch.commands(), mismatch.transaction());
        if (!reproduction.after(List.of()).isSelfContained(rules)) {
            return null;
        }
        List<Reply> replies =
                mismatch.replies().stream().map(FrameReader::decode).toList();
        if (replies.isEmpty()) {
            Reading reading = readAgain(mismatch, true);
            return reading == null ? null : runner.prove(mismatch, reproduction, reading.replies(), skew);
        }
        ReproductionRunner.Proof proof = runner.prove(mismatch, reproduction, replies, skew);
        Reading reading = proof == null ? readAgain(mismatch, reproduction.onlyReads()) : null;
        return reading == null
                ? proof
                : runner.prove(
                        mismatch,
                        reproduction.after(reading.state()),
                        reproduction.onlyReads() ? reading.replies() : replies,
                        skew);
    }

    /** Null if a key is too large or cannot be read. */
    private @Nullable Reading readAgain(UnconfirmedMismatch mismatch, boolean askAgain) throws IOException {
        List<Key> keys = mismatch.keys();
        RespConnection connection = primary.in(mismatch.protocol());
        if (keys.size() > MAX_KEYS || connection.call(Commands.select(mismatch.database())) instanceof Reply.Err) {
            return null;
        }
        connection.call(Commands.NO_TOUCH);
        List<KeyState> states = new KeyReader(connection, maxKeyBytes)
                .read(keys.stream().map(Key::name).toList());
        if (states.stream().anyMatch(state -> state.unread() != null && state.unread() != Reason.RACE)) {
            return null;
        }
        // Now that types and sizes are known, all is read in one go, which seldom leaves room for another's write.
        List<List<byte[][]>> reads = IntStream.range(0, keys.size())
                .mapToObj(i -> Snapshots.reads(keys.get(i), states.get(i).type(), List.of()))
                .toList();
        List<byte[][]> script = new ArrayList<>();
        reads.forEach(script::addAll);
        script.addAll(askAgain ? mismatch.commands() : List.of());
        List<Reply> replies = primary.pipeline(mismatch.protocol(), script);

        List<byte[][]> setup = new ArrayList<>();
        int next = 0;
        for (int i = 0; i < keys.size(); i++) {
            KeyState state = Snapshots.stateOf(
                    states.get(i).type(),
                    List.of(),
                    replies.subList(next, next + reads.get(i).size()));
            if (state.unread() != null) {
                return null;
            }
            setup.addAll(state.commandsToRecreate(keys.get(i).name()));
            next += reads.get(i).size();
        }
        return new Reading(setup, replies.subList(next, replies.size()));
    }

    private void hangUp() {
        primary.close();
        shadow.close();
    }
}
