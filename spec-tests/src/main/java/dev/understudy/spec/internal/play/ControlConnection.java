package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** Our own connection to a server, beside those of a case: for emptying it, and for watching the case's clients. */
public final class ControlConnection implements AutoCloseable {
    /** What a counter is on a server that does not have it. */
    public static final long UNKNOWN = -1;
    /** What a counter is while a script keeps the server from answering. */
    public static final long BUSY = Long.MAX_VALUE;

    /** Stands for the reply of a server that hung up on a command, and lives. */
    public static final Reply HUNG_UP = new Reply.Err("ERR unsupported command: the server closed the connection");

    private final Connections connections;
    private final Reconnection onReconnection;
    private final Set<String> hungUpOn = new HashSet<>();
    private boolean everOpened;
    private boolean refused;
    private boolean opened;

    /** Looks at the server before a new connection to it is used, since it may be another one by now. */
    interface Reconnection {
        /** It is told whether a connection has been refused since the last that worked. */
        void check(boolean refused) throws IOException;
    }

    ControlConnection(Endpoint endpoint, Duration timeout, Reconnection onReconnection) {
        this.connections = new Connections(endpoint, timeout);
        this.onReconnection = onReconnection;
    }

    /** The connection itself. Whoever sees it fail must {@link #close} this, since a late reply may still come. */
    public RespConnection open() throws IOException {
        if (opened) {
            return connections.in(Protocol.RESP2);
        }
        RespConnection connection;
        try {
            connection = connections.in(Protocol.RESP2);
        } catch (IOException e) {
            refused |= e.getCause() instanceof ConnectException;
            throw e;
        }
        if (everOpened) {
            onReconnection.check(refused);
        }
        refused = false;
        everOpened = true;
        opened = true;
        return connection;
    }

    Reply call(String... command) throws IOException {
        return call(RespConnection.command(command));
    }

    public Reply call(byte[][] command) throws IOException {
        String line = CliQuoting.join(command);
        if (hungUpOn.contains(line)) {
            return HUNG_UP;
        }
        boolean reused = opened;
        try {
            return open().call(command);
        } catch (EOFException | SocketException closed) {
            close();
            // A case may have killed this connection along with its own.
            if (reused) {
                return call(command);
            }
            if (Arrays.deepEquals(command, Commands.PING)) {
                throw closed;
            }
            call(Commands.PING);
            hungUpOn.add(line);
            return HUNG_UP;
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    /** Whether a PING gets neither a reply nor a hang-up in this time. If so, the caller must {@link #close} this. */
    boolean staysSilentFor(Duration wait) throws IOException {
        try {
            RespConnection connection = open();
            connection.send(Commands.PING);
            return connection.poll(wait) == null;
        } catch (EOFException | SocketException closed) {
            close();
            return false;
        }
    }

    /** Asks again for what the server hung up on, since it may have been going down. */
    void forgetHangUps() {
        hungUpOn.clear();
    }

    /** A counter of INFO's section on clients. */
    public long clients(String counter) throws IOException {
        Reply reply = call("INFO", "clients");
        if (isBusy(reply)) {
            return BUSY;
        }
        String value = Info.of(reply).get(counter);
        return value.matches("\\d{1,9}") ? Long.parseLong(value) : UNKNOWN;
    }

    static boolean isBusy(Reply reply) {
        return reply instanceof Reply.Err error && error.code().equals("BUSY");
    }

    @Override
    public void close() {
        connections.close();
        opened = false;
    }
}
