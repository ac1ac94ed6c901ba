package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;

/** The checks that come before anything is written to a server. They only read. */
public final class Safeguards {

    /** Ends the walk on a server that accepts any database number. */
    private static final int MAX_DATABASES = 1024;

    private Safeguards() {}

    /**
     * Refuses a server that holds keys in any database, or function libraries, or will not say. One that we started
     * always passes. The message ends by offering {@code --allow-flush}.
     */
    public static void requireEmpty(Target target, boolean allowFlush) {
        if (allowFlush || isOurs(target)) {
            return;
        }
        String refusal;
        try {
            List<String> contents = contents(target.endpoint());
            if (contents.isEmpty()) {
                return;
            }
            refusal = " holds data (" + String.join(", ", contents) + ")";
        } catch (IOException e) {
            refusal = " may hold data (" + e.getMessage() + ")";
        }
        throw new CannotRunException(target.description() + refusal
                + ", and this run would erase it. Nothing was changed. Use an empty server, or give --allow-flush.");
    }

    /** Whether the server surely holds no keys and no function libraries. */
    public static boolean holdsNothing(Target target) {
        try {
            return contents(target.endpoint()).isEmpty();
        } catch (IOException willNotSay) {
            return false;
        }
    }

    /** Whether both lead to one server, under whatever address, user or database. */
    public static boolean sameServer(Target one, Target other) {
        String runId = one.server().runId();
        return (!runId.isEmpty() && runId.equals(other.server().runId())) || shareAnAddress(one, other);
    }

    /** The ID of the process that answers there now. Empty if it gives none. */
    public static String runId(Target target) {
        return Info.of(Identification.ask(target.endpoint(), "INFO", "server").orElse(Reply.Nil.BULK))
                .get("run_id");
    }

    /** Whether we started the server, so that nothing in it is anyone else's. */
    public static boolean isOurs(Target target) {
        return target instanceof BundledRedis || (target instanceof RunningTarget running && running.stopper() != null);
    }

    private static List<String> contents(Endpoint endpoint) throws IOException {
        List<String> contents = new ArrayList<>();
        keysByDatabase(endpoint).forEach((database, count) -> {
            if (count > 0) {
                contents.add(count + (count == 1 ? " key" : " keys") + " in database " + database);
            }
        });
        int libraries = functionLibraries(endpoint);
        if (libraries > 0) {
            contents.add(libraries + (libraries == 1 ? " function library" : " function libraries"));
        }
        return contents;
    }

    /** An empty INFO is not proof: some servers print the keyspace section and never fill it. */
    private static SortedMap<Integer, Long> keysByDatabase(Endpoint endpoint) throws IOException {
        Reply info = Identification.ask(endpoint, "INFO", "keyspace").orElse(Reply.Nil.BULK);
        SortedMap<Integer, Long> counts = Info.of(info).keysByDatabase();
        if (!counts.isEmpty()) {
            return counts;
        }
        RespConnection connection = endpoint.connect(Protocol.RESP2, Identification.TIMEOUT);
        try {
            counts.put(endpoint.database(), size(connection));
            for (int database = 0; database < MAX_DATABASES; database++) {
                Reply selected = connection.call(Commands.select(database));
                if (Refusal.of(selected) != null && !(info instanceof Reply.Bulk)) {
                    throw new IOException("it answers neither INFO nor SELECT, so other databases cannot be seen");
                }
                if (selected instanceof Reply.Err) {
                    break;
                }
                counts.put(database, size(connection));
            }
        } finally {
            connection.abort();
        }
        return counts;
    }

    private static int functionLibraries(Endpoint endpoint) throws IOException {
        Reply reply = Identification.ask(endpoint, "FUNCTION", "LIST").orElse(Reply.Nil.ARRAY);
        if (Refusal.of(reply) == Refusal.FORBIDDEN) {
            throw new IOException("this user may not run FUNCTION LIST");
        }
        return reply instanceof Reply.Array libraries ? libraries.elements().size() : 0;
    }

    private static long size(RespConnection connection) throws IOException {
        if (connection.call("DBSIZE") instanceof Reply.Int size) {
            return size.value();
        }
        if (connection.call("KEYS", "*") instanceof Reply.Array keys) {
            return keys.elements().size();
        }
        throw new IOException("it answers neither DBSIZE nor KEYS");
    }

    static List<Endpoint> masters(Target target) {
        return target instanceof GatewayTarget several ? several.gateway().masters() : List.of(target.endpoint());
    }

    static boolean shareAnAddress(Target one, Target other) {
        return !Collections.disjoint(addresses(one), addresses(other));
    }

    /** Whether we reach one of the target's servers under this very name. */
    static boolean isAt(Target target, String host, String port) {
        return masters(target).stream()
                .anyMatch(server -> server.host().equals(host)
                        && Integer.toString(server.port()).equals(port));
    }

    private static List<SocketAddress> addresses(Target target) {
        return masters(target).stream()
                .<SocketAddress>flatMap(server -> server.isUnixSocket()
                        ? Stream.of(UnixDomainSocketAddress.of(realPath(server)))
                        : addresses(server).stream().map(host -> new InetSocketAddress(host, server.port())))
                .toList();
    }

    private static Path realPath(Endpoint socket) {
        try {
            return Path.of(socket.host()).toRealPath();
        } catch (IOException e) {
            throw new CannotRunException("cannot resolve the path of " + socket, e);
        }
    }

    private static List<InetAddress> addresses(Endpoint endpoint) {
        try {
            return Arrays.stream(InetAddress.getAllByName(endpoint.host()))
                    .map(address -> address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address)
                    .toList();
        } catch (UnknownHostException e) {
            throw new CannotRunException("cannot resolve the host of " + endpoint, e);
        }
    }
}
