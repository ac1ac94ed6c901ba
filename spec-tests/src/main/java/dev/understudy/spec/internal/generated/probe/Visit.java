package dev.understudy.spec.internal.generated.probe;

import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** One run of a {@link Probe} on one server. */
public final class Visit {
    /** The probe cannot go on, since the server refused the last command that was observed. */
    static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Refused() {
            super(null, null, false, false);
        }
    }

    private final Trial trial;
    private final Target server;
    private final List<RespConnection> connections = new ArrayList<>();
    private final List<Observation> observations = new ArrayList<>();
    private final List<byte[][]> sent = new ArrayList<>();
    private int historyStart;

    Visit(Trial trial, Target server) {
        this.trial = trial;
        this.server = server;
    }

    public RespConnection connect() throws IOException {
        RespConnection connection = trial.connect(server);
        connections.add(connection);
        return connection;
    }

    /** Leaves what was sent so far out of the history that a failure shows. */
    public void forgetHistory() {
        historyStart = sent.size();
    }

    /** Sends a command whose reply the caller reads. */
    public void send(RespConnection connection, byte[][] command) {
        sent.add(command);
        connection.send(command);
    }

    /** Runs a command whose reply is not judged. */
    public Reply call(RespConnection connection, byte[][] command) throws IOException {
        send(connection, command);
        Reply reply = server.equals(trial.server()) ? trial.asRead(command, connection.read()) : connection.read();
        if (Refusal.of(reply) == Refusal.FORBIDDEN) {
            throw trial.skip("needs " + Ascii.upper(command[0]) + ", which is " + Refusal.FORBIDDEN.words());
        }
        return reply;
    }

    /** Runs a command, and holds this much of its reply to the reference's. */
    public void judge(RespConnection connection, byte[][] command, Function<Reply, Object> gist) throws IOException {
        List<byte[][]> before = history();
        Reply reply = call(connection, command);
        observations.add(new Observation(command, before, "", reply, gist.apply(reply)));
    }

    /** Runs a command without which the probe cannot go on. */
    public Reply require(RespConnection connection, byte[][] command) throws IOException {
        judge(connection, command, Reply.Err.class::isInstance);
        Reply reply = observations.get(observations.size() - 1).reply();
        if (reply instanceof Reply.Err) {
            throw new Refused();
        }
        return reply;
    }

    /** The same in redis-cli's quoting. */
    public Reply require(RespConnection connection, String line) throws IOException {
        return require(connection, CliQuoting.split(line));
    }

    /** Holds something that a command caused, or that was read from its reply, to what the reference gave. */
    public void observe(byte[][] command, String what, Reply seen) {
        observe(command, what, seen, seen);
    }

    /** The same where only a part of it counts. */
    public void observe(byte[][] command, String what, Reply seen, Object gist) {
        observations.add(new Observation(command, history(), what, seen, gist));
    }

    /** Commands that empty this server after these, on the same connection. */
    public List<byte[][]> cleanUpAfter(List<byte[][]> commands) {
        return trial.cleanUpAfter(server, commands);
    }

    List<Observation> run(Probe probe) throws IOException {
        try {
            probe.run(this);
            return observations;
        } catch (Refused refused) {
            return observations;
        } finally {
            connections.forEach(RespConnection::abort);
        }
    }

    /** Empties the server for another run. */
    void cleanUp() throws IOException {
        RespConnection connection = trial.connect(server);
        for (byte[][] command : cleanUpAfter(sent)) {
            connection.call(command);
        }
        connection.abort();
    }

    private List<byte[][]> history() {
        return List.copyOf(sent.subList(historyStart, sent.size()));
    }
}
