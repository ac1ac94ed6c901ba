package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.play.ControlConnection;
import dev.understudy.spec.internal.play.Player;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One of the two servers, with a connection in each protocol. A connection that fails is opened again when needed. */
public final class FuzzedServer implements Closeable {
    private static final String EVENTS = "notify-keyspace-events";

    private static final CaseSteps SCRIPTS =
            new CaseSteps(List.of(), List.of(Step.run("SCRIPT"), Step.run("FUNCTION")));

    private final Player player;

    private final Map<Protocol, RespConnection> connections = new EnumMap<>(Protocol.class);

    private boolean mayHoldScripts;
    private boolean mayBeElsewhere;
    /** The server's own setting for keyspace events, while a sequence has changed it. */
    private @Nullable String ownEvents;

    /** Finds out what the server lacks, and empties it. */
    public FuzzedServer(Target server, Duration timeout) {
        this.player = new Player(server, timeout);
    }

    public RespConnection connection(Protocol protocol) throws IOException {
        RespConnection connection = connections.get(protocol);
        if (connection == null) {
            connection = connectAnother(protocol);
            connections.put(protocol, connection);
        }
        return connection;
    }

    Player player() {
        return player;
    }

    /** Empties the server, and takes the connection back to database 0. */
    public void empty(Protocol protocol) throws IOException {
        restoreEvents();
        if (mayHoldScripts) {
            player.tidy(SCRIPTS, false);
        }
        if (!player.prepare(CaseSteps.NONE)) {
            throw new IOException(player.trouble());
        }
        mayHoldScripts = false;
        if (mayBeElsewhere) {
            connection(protocol).call(Commands.select(0));
        }
    }

    /** A connection that the caller closes. */
    RespConnection connectAnother(Protocol protocol) throws IOException {
        return player.connect(protocol, command -> {});
    }

    Duration timeout() {
        return player.timeouts().full();
    }

    /** Notes what there will be to undo. The only setting that a sequence changes is that for keyspace events. */
    void willRun(byte[][] command) throws IOException {
        Traits traits = Traits.of(command);
        mayBeElsewhere |=
                traits.session() == SessionRole.SELECT && player.abilities().databases() > 1;
        mayHoldScripts |= traits.has(Trait.CACHES_SCRIPTS) || traits.has(Trait.MANAGES_LIBRARIES);
        if (ownEvents == null && Arguments.is(command, 0, "config") && Arguments.is(command, 2, EVENTS)) {
            Reply value = Fields.get(player.control().call(CliQuoting.split("CONFIG GET " + EVENTS)), EVENTS);
            if (value == null) {
                throw new IOException("CONFIG GET does not give " + EVENTS);
            }
            ownEvents = Fields.text(value);
        }
    }

    void restoreEvents() throws IOException {
        if (ownEvents != null) {
            player.control()
                    .call(CliQuoting.split("CONFIG SET " + EVENTS + " " + CliQuoting.quote(Ascii.bytes(ownEvents))));
            ownEvents = null;
        }
    }

    long blockedClients() throws IOException {
        long count = player.control().clients("blocked_clients");
        if (count == ControlConnection.UNKNOWN || count == ControlConnection.BUSY) {
            throw new IOException("INFO does not give blocked_clients");
        }
        return count;
    }

    /** The server's time of day, or a negative number if it does not tell. */
    long clockMillis() {
        try {
            return Fields.unixMillis(connection(Protocol.RESP2).call("TIME"));
        } catch (IOException | NumberFormatException e) {
            close();
            return -1;
        }
    }

    /** Whether the server answers on a new connection. */
    boolean isAlive() {
        close();
        try {
            connection(Protocol.RESP2).call(Commands.PING);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() {
        connections.values().forEach(RespConnection::abort);
        connections.clear();
        player.control().close();
    }
}
