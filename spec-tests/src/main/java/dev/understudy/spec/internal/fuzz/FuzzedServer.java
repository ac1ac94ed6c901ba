package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** One of the two servers, with a connection in each protocol. A connection that fails is opened again when needed. */
public final class FuzzedServer implements Closeable {
    private final Endpoint endpoint;

    private final Connections connections;
    private boolean mayHoldScripts = true;

    public FuzzedServer(Endpoint endpoint, Duration timeout) {
        this.endpoint = endpoint;
        this.connections = new Connections(endpoint, timeout);
    }

    public RespConnection connection(Protocol protocol) throws IOException {
        return connections.in(protocol);
    }

    /** Empties the server, and takes the connection back to database 0. */
    public void empty(Protocol protocol) throws IOException {
        RespConnection connection = connection(protocol);
        // A server that lacks scripts or databases refuses these, and has none to forget.
        List<String> optional =
                mayHoldScripts ? List.of("SELECT 0", "SCRIPT FLUSH", "FUNCTION FLUSH") : List.of("SELECT 0");
        optional.forEach(line -> connection.send(CliQuoting.split(line)));
        connection.send(RespConnection.command("FLUSHALL"));
        skip(connection, optional.size());
        if (connection.read() instanceof Reply.Err error) {
            throw new CannotRunException(
                    endpoint + " cannot be emptied: FLUSHALL gave " + CliQuoting.quote(Ascii.bytes(error.text())));
        }
        mayHoldScripts = false;
    }

    /** Sends the whole sequence at once, and then ends any transaction that it leaves open. */
    public void send(Sequence sequence) throws IOException {
        RespConnection connection = connection(sequence.protocol());
        for (byte[][] command : sequence.commands()) {
            connection.send(command);
            Traits traits = Traits.of(command);
            mayHoldScripts |= traits.has(Trait.CACHES_SCRIPTS) || traits.has(Trait.MANAGES_LIBRARIES);
        }
        connection.send(Commands.DISCARD);
        connection.send(Commands.UNWATCH);
        connection.flush();
    }

    /** Adds the replies to what was {@linkplain #send sent}, so that the caller keeps those that came before a failure. */
    public void receive(Sequence sequence, List<Reply> replies) throws IOException {
        RespConnection connection = connection(sequence.protocol());
        while (replies.size() < sequence.commands().size()) {
            replies.add(connection.read());
        }
        skip(connection, 2);
    }

    /** The server's time of day, or a negative number if it does not tell. */
    long clockMillis(Protocol protocol) {
        try {
            return Fields.unixMillis(connection(protocol).call("TIME"));
        } catch (IOException | NumberFormatException e) {
            close();
            return -1;
        }
    }

    /** Whether the server answers on a new connection. */
    boolean isAlive() {
        close();
        try {
            connection(Protocol.RESP2).call("PING");
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() {
        connections.close();
    }

    private static void skip(RespConnection connection, int replies) throws IOException {
        for (int i = 0; i < replies; i++) {
            connection.read();
        }
    }
}
