package dev.understudy.spec.internal.generated.scenario;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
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
import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Scenarios that go to a server in one pipeline or else step by step, with what it answered. */
final class Batch {
    private static final Duration PAUSE = Duration.ofMillis(3);

    /** The servers work on the first commands while we encode the rest. */
    private static final int COMMANDS_PER_WRITE = 128;

    /** A command was answered twice. */
    static final class TooManyReplies extends IOException {
        private static final long serialVersionUID = 1L;

        TooManyReplies() {
            super("more replies came than commands were sent");
        }
    }

    private final Trial trial;
    private final Target server;
    private final boolean stepwise;

    /** Whether each scenario with a transaction is the last on its connection. */
    private final boolean isolates;

    /** Whether to connect again where the server hangs up. */
    private final boolean redials;

    private final List<Reply> replies = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();
    private final BitSet unsent = new BitSet();
    private BiPredicate<Integer, Integer> mayDrop = (scenario, step) -> true;
    private RespConnection connection;
    private int sent;
    private boolean hasState;

    /** The position of the latest command that was not pipelined. */
    private int lastAlone = -1;

    /** Whether the rest of the scenario means nothing, since its connection is gone. */
    private boolean cutOff;

    private @Nullable IOException failure;

    Batch(Trial trial, Target server, RespConnection connection, boolean stepwise, boolean isolates) {
        this.isolates = isolates;
        this.trial = trial;
        this.server = server;
        this.connection = connection;
        this.redials = server.equals(trial.server()) && trial.abilities().dropsConnections();
        this.stepwise = stepwise || redials;
    }

    /** Runs the batches side by side, so that the servers work at the same time and pause together. */
    static void run(List<Scenario> scenarios, List<Batch> batches) {
        int unflushed = 0;
        for (Scenario scenario : scenarios) {
            batches.forEach(batch -> batch.starts.add(batch.sent));
            for (byte[][] command : scenario.commands()) {
                if (command.length == 0) {
                    collect(batches);
                    Deadline.in(PAUSE).await();
                } else {
                    for (Batch batch : batches) {
                        batch.send(command);
                    }
                }
            }
            batches.forEach(batch -> batch.cleanUpAfter(scenario));
            unflushed += scenario.commands().size();
            if (unflushed >= COMMANDS_PER_WRITE) {
                batches.forEach(batch -> batch.advance(0));
                unflushed = 0;
            }
        }
        batches.forEach(batch -> batch.send(Commands.PING));
        collect(batches);
        batches.forEach(Batch::requireInStep);
    }

    /**
     * For a server that drops connections: pipelines all but the commands where it is expected to, which are told by the index
     * of their scenario and their place in it. The batch fails if it drops one elsewhere.
     */
    Batch foreseeing(BiPredicate<Integer, Integer> drops) {
        mayDrop = drops;
        return this;
    }

    /** So many replies to one scenario's commands. They are too few if the server failed. */
    List<Reply> repliesTo(int index, int count) {
        int from = Math.min(starts.get(index), replies.size());
        return replies.subList(from, Math.min(from + count, replies.size()));
    }

    /** Whether the server answered this step of a scenario with an error or by hanging up. */
    boolean isError(int index, int step) {
        List<Reply> own = repliesTo(index, step + 1);
        return own.size() > step && own.get(step) instanceof Reply.Err && !unsent.get(starts.get(index) + step);
    }

    /** The one that it ended with. */
    RespConnection connection() {
        return connection;
    }

    /** Why the server did not answer everything, or null if it did. */
    @Nullable
    IOException failure() {
        return failure;
    }

    /** A command that is answered twice would otherwise make every later reply look wrong. */
    private void requireInStep() {
        if (failure == null
                && (connection.hasUnreadBytes()
                        || !Fields.text(replies.get(replies.size() - 1)).equalsIgnoreCase("pong"))) {
            failure = new TooManyReplies();
        }
    }

    void cleanUpAfter(Scenario scenario) {
        for (byte[][] command : trial.cleanUpAfter(server, scenario.commands())) {
            cutOff = false;
            send(command);
        }
        cutOff = false;
        hasState = false;
        if (isolates && scenario.hasTransaction()) {
            advance(sent);
            try {
                redial();
            } catch (IOException e) {
                failure = failure == null ? e : failure;
            }
        }
    }

    private void send(byte[][] command) {
        boolean alone =
                stepwise && (starts.isEmpty() || mayDrop.test(starts.size() - 1, sent - starts.get(starts.size() - 1)));
        if (alone && trial.abilities().hangsUp()) {
            advance(sent); // The replies that are still due would be lost with the connection.
        }
        sent++;
        if (cutOff) {
            unsent.set(sent - 1);
            replies.add(ControlConnection.HUNG_UP);
            return;
        }
        connection.send(command);
        hasState |= stepwise && Abilities.leavesState(command);
        if (alone) {
            lastAlone = sent - 1;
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
                Reply reply = redials ? readOrRedial() : connection.read();
                if (stepwise && replies.size() + 1 == sent && connection.hasUnreadBytes()) {
                    throw new TooManyReplies();
                }
                replies.add(reply);
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    private Reply readOrRedial() throws IOException {
        Reply reply;
        try {
            reply = connection.read();
            if (!(reply instanceof Reply.Err && trial.abilities().closesAfterError())) {
                return reply;
            }
            cutOff = hasState;
        } catch (EOFException | SocketException closed) {
            reply = ControlConnection.HUNG_UP;
            cutOff = true;
        }
        if (replies.size() != lastAlone) {
            throw new EOFException("the server closed the connection");
        }
        redial();
        return reply;
    }

    private void redial() throws IOException {
        connection.abort();
        connection = trial.connect();
    }
}
