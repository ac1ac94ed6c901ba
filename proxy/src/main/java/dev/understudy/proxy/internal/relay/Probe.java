package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One of the proxy's own looks at the primary. It takes a lane and locks its keys like any client's read. */
final class Probe {
    private static final int RETRY_MILLIS = 5;
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Relay relay;
    private final Identity identity;
    private final List<byte[][]> commands;
    private final LockRequest lock;
    private final Consumer<Probes.Answer> then;
    private final List<byte[]> frames = new ArrayList<>();
    private final long createdAt = System.nanoTime();
    private long sentAt;

    Probe(Relay relay, Identity identity, List<byte[][]> commands, List<byte[]> keys, Consumer<Probes.Answer> then) {
        this.relay = relay;
        this.identity = identity;
        this.commands = commands;
        this.lock = new LockRequest(keys, CommandType.Reach.NAMED_KEYS, false);
        this.then = then;
    }

    void start() {
        long now = System.nanoTime();
        Lane lane = relay.lanes.find(identity);
        if (lane != null && lane.choose(now)) {
            if (relay.locks.admit(lock, lane, () -> send(lane))) {
                send(lane);
            }
        } else if (now - createdAt < PATIENCE_NANOS) {
            Loops.after(relay.loop, RETRY_MILLIS, this::start);
        } else {
            answer(false);
        }
    }

    private void send(Lane lane) {
        if (!lane.isInService()) {
            relay.locks.withdraw(lock);
            start();
            return;
        }
        sentAt = System.nanoTime();
        for (int i = 0; i < commands.size(); i++) {
            lane.send(commands.get(i), new Step(i == commands.size() - 1 ? lock : null));
        }
    }

    /** The replies are decoded by whoever asked, on their thread. */
    private void answer(boolean raced) {
        relay.journal.append(new JournalEntry.Callback(() -> {
            List<Reply> replies = frames.size() == commands.size()
                    ? frames.stream().map(FrameReader::decode).toList()
                    : List.of();
            then.accept(new Probes.Answer(replies, sentAt, raced));
        }));
    }

    private final class Step extends PendingCommand {
        Step(@Nullable LockRequest lock) {
            super(lock);
        }

        @Override
        void onReply(byte[] frame, boolean whole) {
            if (whole) {
                frames.add(frame);
            }
            finishIfLast();
        }

        @Override
        void onLoss() {
            finishIfLast();
        }

        private void finishIfLast() {
            if (lock != null) {
                answer(relay.locks.release(lock));
            }
        }
    }
}
