package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Scenarios that go to a server in one pipeline, with what it answered. */
final class Batch {
    private static final Duration PAUSE = Duration.ofMillis(3);

    private final RespConnection connection;
    private final List<Scenario> scenarios;
    private final List<Reply> replies = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();
    private int sent;
    private @Nullable IOException failure;

    Batch(RespConnection connection, List<Scenario> scenarios) {
        this.connection = connection;
        this.scenarios = scenarios;
        int start = 0;
        for (Scenario scenario : scenarios) {
            starts.add(start);
            start += scenario.sent().size() + scenario.cleanUp().size();
        }
    }

    /** Runs the batches side by side, so that the servers work at the same time and pause together. */
    static void run(List<Batch> batches) {
        for (Scenario scenario : batches.get(0).scenarios) {
            for (byte[][] command : scenario.commands()) {
                if (command.length == 0) {
                    collect(batches);
                    Deadline.in(PAUSE).await();
                } else {
                    batches.forEach(batch -> batch.send(command));
                }
            }
            scenario.cleanUp().forEach(command -> batches.forEach(batch -> batch.send(command)));
        }
        collect(batches);
    }

    /** The replies to one scenario's commands. They are too few if the server failed. */
    List<Reply> repliesTo(int index) {
        int from = Math.min(starts.get(index), replies.size());
        return replies.subList(from, Math.min(from + scenarios.get(index).sent().size(), replies.size()));
    }

    /** Why the server did not answer everything, or null if it did. */
    @Nullable
    IOException failure() {
        return failure;
    }

    private void send(byte[][] command) {
        connection.send(command);
        sent++;
    }

    private static void collect(List<Batch> batches) {
        batches.forEach(batch -> batch.advance(0));
        batches.forEach(batch -> batch.advance(batch.sent));
    }

    /** Writes what is queued, and reads until it has so many replies. */
    private void advance(int count) {
        try {
            if (failure == null) {
                connection.flush();
            }
            while (failure == null && replies.size() < count) {
                replies.add(connection.read());
            }
        } catch (IOException e) {
            failure = e;
        }
    }
}
