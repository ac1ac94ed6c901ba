package dev.understudy.core.internal.wire;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Blocking connections to one server, one for each protocol, opened when first needed. For one thread. */
public final class Connections implements AutoCloseable {
    private final Endpoint endpoint;
    private final Duration timeout;
    private final Map<Protocol, RespConnection> connections = new ConcurrentHashMap<>();

    public Connections(Endpoint endpoint, Duration timeout) {
        this.endpoint = endpoint;
        this.timeout = timeout;
    }

    public RespConnection in(Protocol protocol) throws IOException {
        RespConnection connection = connections.get(protocol);
        if (connection == null) {
            connection = endpoint.connect(protocol, timeout);
            connections.put(protocol, connection);
        }
        return connection;
    }

    /** Sends the commands in one go, and gives their replies. */
    public List<Reply> pipeline(Protocol protocol, List<byte[][]> commands) throws IOException {
        RespConnection connection = in(protocol);
        for (byte[][] command : commands) {
            connection.send(command);
        }
        List<Reply> replies = new ArrayList<>();
        while (replies.size() < commands.size()) {
            replies.add(connection.read());
        }
        return replies;
    }

    /** Hangs up, which any thread may do. They open again when next needed. */
    @Override
    public void close() {
        for (Protocol protocol : Protocol.values()) {
            RespConnection connection = connections.remove(protocol);
            if (connection != null) {
                connection.abort();
            }
        }
    }
}
