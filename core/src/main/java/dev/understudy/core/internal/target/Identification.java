package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.ConnectionFailures;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks a server what it is. It must answer PING; everything else is optional. */
final class Identification {
    static final Duration TIMEOUT = Duration.ofSeconds(5);

    /** These claim a {@code redis_version} for their clients' sake, and give their own as {@code NAME_version}. */
    static final List<String> SELF_NAMING =
            List.of("understudy", "valkey", "dragonfly", "redict", "garnet", "kvrocks", "memurai");

    private static final Pattern VERSION = Pattern.compile("[0-9]{1,9}(\\.[0-9]{1,9}){0,3}");
    private static final Pattern PRODUCT = Pattern.compile("[A-Za-z][\\w-]{0,31}");

    private Identification() {}

    static ServerInfo of(Endpoint endpoint) {
        ping(endpoint);
        return ask(endpoint, "INFO")
                .flatMap(reply -> fromInfo(Info.of(reply)))
                .or(() -> ask(endpoint, "HELLO", "2").flatMap(Identification::fromHello))
                .orElse(ServerInfo.UNKNOWN);
    }

    /** {@code cluster}, {@code sentinel}, or anything else for a server that stands alone. */
    static String mode(Endpoint endpoint) {
        Info info = Info.of(ask(endpoint, "INFO", "cluster").orElse(Reply.Nil.BULK));
        if (!info.get("cluster_enabled").isEmpty()) {
            return info.get("cluster_enabled").equals("1") ? "cluster" : "standalone";
        }
        // A sentinel has no such section, and an ACL may withhold INFO.
        return Fields.text(Fields.get(ask(endpoint, "HELLO", "2").orElse(null), "mode"));
    }

    /** A container's port accepts connections before its server does, and a server may still be loading its data. */
    static boolean isReady(Endpoint endpoint) {
        return ask(endpoint, "PING")
                .filter(reply ->
                        !(reply instanceof Reply.Err error && error.code().equals("LOADING")))
                .isPresent();
    }

    /** The reply on a connection of its own, since a proxy such as twemproxy hangs up on a command that it lacks. */
    static Optional<Reply> ask(Endpoint endpoint, String... command) {
        try {
            RespConnection connection = endpoint.connect(Protocol.RESP2, TIMEOUT);
            try {
                return Optional.of(connection.call(command));
            } finally {
                connection.abort();
            }
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    static Optional<ServerInfo> fromInfo(Info info) {
        String redisVersion = version(info.get("redis_version"));
        String runId = info.get("run_id");
        List<ServerInfo> names = SELF_NAMING.stream()
                .filter(product -> !info.get(product + "_version").isEmpty())
                .map(product -> new ServerInfo(product, version(info.get(product + "_version")), redisVersion, runId))
                .toList();
        if (!names.isEmpty()) {
            ServerInfo own = names.get(0);
            // After its own name, our engine gives that of the fork that it answers as, if any.
            Dialect dialect = own.product().equals("understudy")
                    ? names.get(names.size() - 1).nearestDialect()
                    : null;
            return Optional.of(new ServerInfo(own.product(), own.version(), redisVersion, runId, dialect));
        }
        if (redisVersion.isEmpty()) {
            return Optional.empty();
        }
        // KeyDB puts its own version in redis_version, and shows itself only by a section of its own.
        String product = info.get("mvcc_depth").isEmpty() ? product(info.get("server_name"), "redis") : "keydb";
        return Optional.of(new ServerInfo(product, redisVersion, redisVersion, runId));
    }

    /** An ACL that withholds INFO, as {@code -@dangerous} does, cannot withhold HELLO. */
    private static Optional<ServerInfo> fromHello(Reply reply) {
        String version = version(Fields.text(Fields.get(reply, "version")));
        String product = product(Fields.text(Fields.get(reply, "server")), ServerInfo.UNKNOWN.product());
        return version.isEmpty()
                ? Optional.empty()
                : Optional.of(new ServerInfo(product, version, product.equals("redis") ? version : "", ""));
    }

    private static void ping(Endpoint endpoint) {
        RespConnection connection;
        try {
            connection = endpoint.connect(Protocol.RESP2, TIMEOUT);
        } catch (IOException e) {
            throw new CannotRunException(ConnectionFailures.atFirstContact(endpoint, "its first command", e), e);
        }
        try {
            if (connection.call("PING") instanceof Reply.Err error
                    && error.code().equals("NOAUTH")) {
                throw new CannotRunException(endpoint + " needs a password: put [user]:password@ before the host");
            }
        } catch (IOException e) {
            throw new CannotRunException(ConnectionFailures.atFirstContact(endpoint, "PING", e), e);
        } finally {
            connection.abort();
        }
    }

    /** The numbers alone: Dragonfly says {@code df-v1.21.2}, and what a server says ends up on terminals and pages. */
    private static String version(String text) {
        Matcher version = VERSION.matcher(text);
        return version.find() ? version.group() : "";
    }

    private static String product(String name, String otherwise) {
        return PRODUCT.matcher(name).matches() ? name.toLowerCase(Locale.ROOT) : otherwise;
    }
}
