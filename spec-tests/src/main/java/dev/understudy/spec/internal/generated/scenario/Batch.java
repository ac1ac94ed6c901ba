package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.play.Abilities;
import dev.understudy.spec.internal.play.ControlConnection;
import dev.understudy.spec.internal.play.Deadline;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scenarios that go to a server in one pipeline or else step by step, with what it answered. */
final class Batch {
    private static final Duration PAUSE = Duration.ofMillis(3);

    /** Opens a connection in place of one on which the server has hung up. */
    interface Redial {
        RespConnection get() throws IOException;
    }

    private final boolean stepwise;
    private final boolean closesAfterError;
    private final @Nullable Redial redial;
    private final List<Reply> replies = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();
    private RespConnection connection;
    private int sent;
    private boolean hasState;
    private boolean lostState;
    private @Nullable IOException failure;

    /** For a sound server. */
    Batch(RespConnection connection) {
        this(connection, false, false, null);
    }

    /** @param redial null unless the server drops connections in the normal course of things, which needs {@code stepwise} */
    Batch(RespConnection connection, boolean stepwise, boolean closesAfterError, @Nullable Redial redial) {
        this.connection = connection;
        this.stepwise = stepwise;
        this.closesAfterError = closesAfterError;
        this.redial = redial;
    }

    /** Runs the batches side by side, so that the servers work at the same time and pause together. */
    static void run(List<Scenario> scenarios, List<Batch> batches, Trial trial) {
        for (Scenario scenario : scenarios) {
            batches.forEach(Batch::beginScenario);
            for (byte[][] command : scenario.commands()) {
                if (command.length == 0) {
                    collect(batches);
                    Deadline.in(PAUSE).await();
                } else {
                    batches.forEach(batch -> batch.send(command));
                }
            }
            trial.cleanUpAfter(scenario.sent()).forEach(command -> batches.forEach(batch -> batch.send(command)));
        }
        collect(batches);
    }

    /** So many replies to one scenario's commands. They are too few if the server failed. */
    List<Reply> repliesTo(int index, int count) {
        int from = Math.min(starts.get(index), replies.size());
        return replies.subList(from, Math.min(from + count, replies.size()));
    }

    /** Why the server did not answer everything, or null if it did. */
    @Nullable
    IOException failure() {
        return failure;
    }

    private void beginScenario() {
        starts.add(sent);
        hasState = false;
        lostState = false;
    }

    private void send(byte[][] command) {
        hasState |= stepwise && Abilities.leavesState(command);
        connection.send(command);
        sent++;
        if (stepwise) {
            advance(sent);
        }
    }

    private static void collect(List<Batch> batches) {
        batches.forEach(batch -> batch.advance(0));
        batches.forEach(batch -> batch.advance(batch.sent));
    }

    /** Writes what is queued, and reads until it has so many replies. */
    private void advance(int count) {
        try {
            if (failure == null && count == 0) {
                connection.flush();
            }
            while (failure == null && replies.size() < count) {
                replies.add(read());
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    private Reply read() throws IOException {
        try {
            Reply reply = connection.read();
            Reply meaningful = lostState ? ControlConnection.HUNG_UP : reply;
            if (closesAfterError && redial != null && reply instanceof Reply.Err) {
                lostState = hasState;
                connection.abort();
                connection = redial.get();
            }
            return meaningful;
        } catch (EOFException | SocketException closed) {
            if (redial == null) {
                throw closed;
            }
            lostState = closesAfterError;
            connection.abort();
            connection = redial.get();
            return ControlConnection.HUNG_UP;
        }
    }
}
