package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;

/** Our own connection to a server, beside those of a case: for emptying it, and for watching the case's clients. */
public final class ControlConnection implements AutoCloseable {
    /** What a counter is on a server that does not have it. */
    static final long UNKNOWN = -1;
    /** What a counter is while a script keeps the server from answering. */
    static final long BUSY = Long.MAX_VALUE;

    private final Connections connections;
    private boolean opened;

    ControlConnection(Endpoint endpoint, Duration timeout) {
        connections = new Connections(endpoint, timeout);
    }

    /** The connection itself. Whoever sees it fail must {@link #close} this, since a late reply may still come. */
    public RespConnection open() throws IOException {
        RespConnection connection = connections.in(Protocol.RESP2);
        opened = true;
        return connection;
    }

    Reply call(String... command) throws IOException {
        return call(RespConnection.command(command));
    }

    Reply call(byte[][] command) throws IOException {
        boolean reused = opened;
        try {
            return open().call(command);
        } catch (IOException e) {
            close();
            // A case may have killed this connection along with its own.
            if (reused && !(e instanceof SocketTimeoutException)) {
                return call(command);
            }
            throw e;
        }
    }

    /** A counter of INFO's section on clients. */
    long clients(String counter) throws IOException {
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
