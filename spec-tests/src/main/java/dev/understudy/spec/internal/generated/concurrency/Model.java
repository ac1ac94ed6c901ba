package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Engine;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What Redis does with one operation at a time, as our engine tells it. It knows the keys a, b, c and d, and remembers
 * each answer, since the rounds of a race pass through the same states again and again.
 */
final class Model implements AutoCloseable {
    private static final List<String> KEYS = List.of("a", "b", "c", "d");

    /** The data at one moment. Equal data is one object, so states are compared by identity. */
    static final class State {
        /** For each key its DUMP and its PEXPIRETIME. */
        private final List<Reply> snapshot;

        private final Map<String, Step> steps = new HashMap<>();

        private State(List<Reply> snapshot) {
            this.snapshot = snapshot;
        }
    }

    record Step(Reply reply, State next) {}

    private final Engine engine;
    private final RespConnection connection;
    private final Map<List<Reply>, State> states = new HashMap<>();
    private final State empty = new State(Collections.emptyList());
    private State current = empty;
    private int stepsRun;

    Model(Protocol protocol) throws IOException {
        engine = Engine.builder().clock(InstantSource.fixed(Instant.now())).start();
        try {
            connection = Endpoint.loopback(engine.port()).connect(protocol, Duration.ofMinutes(1));
        } catch (IOException e) {
            engine.close();
            throw e;
        }
    }

    State empty() {
        return empty;
    }

    /** How often the engine had to be asked. */
    int stepsRun() {
        return stepsRun;
    }

    Step step(State from, Operation operation) throws IOException {
        Step step = from.steps.get(operation.text());
        if (step == null) {
            step = run(from, operation);
            from.steps.put(operation.text(), step);
        }
        return step;
    }

    @Override
    public void close() {
        connection.close();
        engine.close();
    }

    private Step run(State from, Operation operation) throws IOException {
        stepsRun++;
        List<byte[][]> restoring = from.equals(current) ? List.of() : restoring(from);
        restoring.forEach(connection::send);
        operation.send(connection);
        for (String key : KEYS) {
            connection.send(RespConnection.command("DUMP", key));
            connection.send(RespConnection.command("PEXPIRETIME", key));
        }
        for (int i = 0; i < restoring.size(); i++) {
            if (connection.read() instanceof Reply.Err error) {
                throw new IllegalStateException("the model cannot go back to a state: " + error.text());
            }
        }
        Reply reply = operation.read("model", connection).reply();
        List<Reply> snapshot = new ArrayList<>();
        while (snapshot.size() < 2 * KEYS.size()) {
            snapshot.add(connection.read());
        }
        current = states.computeIfAbsent(snapshot, State::new);
        return new Step(reply, current);
    }

    private static List<byte[][]> restoring(State state) {
        List<byte[][]> commands = new ArrayList<>();
        commands.add(RespConnection.command("FLUSHDB"));
        for (int i = 0; i < state.snapshot.size(); i += 2) {
            if (state.snapshot.get(i) instanceof Reply.Bulk payload) {
                long deadline = Math.max(0, Fields.integer(state.snapshot.get(i + 1), 0));
                byte[][] restore =
                        RespConnection.command("RESTORE", KEYS.get(i / 2), Long.toString(deadline), "", "ABSTTL");
                restore[3] = payload.bytes();
                commands.add(restore);
            }
        }
        return commands;
    }
}
