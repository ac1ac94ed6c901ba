package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of the two servers, with a connection in each protocol. A connection that fails is opened again when needed. */
public final class FuzzedServer implements Closeable {
    private static final String EVENTS = "notify-keyspace-events";

    private final Endpoint endpoint;
    private final Duration timeout;
    private final Connections connections;
    /** For our own questions, which must not end up in a sequence's transaction. */
    private final Connections control;

    private boolean mayHoldScripts = true;
    /** The server's own setting for keyspace events, while a sequence has changed it. */
    private @Nullable String ownEvents;

    public FuzzedServer(Endpoint endpoint, Duration timeout) {
        this.endpoint = endpoint;
        this.timeout = timeout;
        this.connections = new Connections(endpoint, timeout);
        this.control = new Connections(endpoint, timeout);
    }

    public RespConnection connection(Protocol protocol) throws IOException {
        return connections.in(protocol);
    }

    /** Empties the server, and takes the connection back to database 0. */
    public void empty(Protocol protocol) throws IOException {
        restoreEvents();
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

    /** A connection that the caller closes. */
    RespConnection connectAnother(Protocol protocol) throws IOException {
        return endpoint.connect(protocol, timeout);
    }

    Duration timeout() {
        return timeout;
    }

    /** Notes what there will be to undo. The only setting that a sequence changes is that for keyspace events. */
    void willRun(byte[][] command) throws IOException {
        Traits traits = Traits.of(command);
        mayHoldScripts |= traits.has(Trait.CACHES_SCRIPTS) || traits.has(Trait.MANAGES_LIBRARIES);
        if (ownEvents == null && Arguments.is(command, 0, "config") && Arguments.is(command, 2, EVENTS)) {
            Reply setting = control.in(Protocol.RESP2).call(CliQuoting.split("CONFIG GET " + EVENTS));
            Reply value = Fields.get(setting, EVENTS);
            if (value == null) {
                throw new IOException("CONFIG GET does not give " + EVENTS);
            }
            ownEvents = Fields.text(value);
        }
    }

    void restoreEvents() throws IOException {
        if (ownEvents != null) {
            control.in(Protocol.RESP2)
                    .call(CliQuoting.split("CONFIG SET " + EVENTS + " " + CliQuoting.quote(Ascii.bytes(ownEvents))));
            ownEvents = null;
        }
    }

    long blockedClients() throws IOException {
        String count = Info.of(control.in(Protocol.RESP2).call(CliQuoting.split("INFO clients")))
                .get("blocked_clients");
        if (!count.matches("\\d{1,9}")) {
            throw new IOException("INFO does not give blocked_clients");
        }
        return Long.parseLong(count);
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
        control.close();
    }

    private static void skip(RespConnection connection, int replies) throws IOException {
        for (int i = 0; i < replies; i++) {
            connection.read();
        }
    }
}
