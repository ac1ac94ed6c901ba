package dev.understudy.core.internal.target;

import dev.understudy.engine.Dialect;
import dev.understudy.engine.internal.config.DialectSpec;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a server says it is. What it does not say is empty.
 *
 * @param product in lower case: {@code redis}, {@code valkey}, {@code dragonfly}, {@code understudy}…, or {@code
 *     unknown}
 * @param version the product's own version
 * @param redisVersion the version of Redis that it claims to be compatible with
 * @param runId tells one running server from another
 * @param dialect the one that it speaks if it is our engine, and else null
 */
public record ServerInfo(
        String product,
        String version,
        String redisVersion,
        String runId,
        @Nullable Dialect dialect) {
    static final ServerInfo UNKNOWN = new ServerInfo("unknown", "", "", "");

    public ServerInfo(String product, String version, String redisVersion, String runId) {
        this(product, version, redisVersion, runId, null);
    }

    /** The products that we can tell by their {@code INFO}. Any other server may still give a name of its own. */
    public static List<String> knownProducts() {
        return Stream.concat(Stream.of("redis", "keydb", UNKNOWN.product()), Identification.SELF_NAMING.stream())
                .toList();
    }

    /** The real server that a dialect is checked against. */
    public static ServerInfo of(Dialect dialect) {
        String redisVersion = DialectSpec.valueOf(dialect.name()).redisVersion();
        return new ServerInfo(dialect.server(), dialect.version(), redisVersion, "");
    }

    /** A server of which only the release is known. */
    public static ServerInfo of(Release release) {
        return new ServerInfo(
                release.product(), release.version(), release.product().equals("redis") ? release.version() : "", "");
    }

    /** The server whose replies it should give: for our engine a real one, and for any other itself. */
    public ServerInfo imitated() {
        return dialect == null ? this : of(dialect);
    }

    public Release release() {
        return Release.of(product, version);
    }

    /** Whether the engine has a dialect for this very release. */
    public boolean hasDialect() {
        return Release.of(nearestDialect()).equals(imitated().release());
    }

    /** The newest dialect of its product that is not ahead of it. For another product, of the Redis that it claims. */
    public Dialect nearestDialect() {
        return newestUpTo(imitated().release())
                .or(() -> newestUpTo(Release.of("redis", redisVersion)))
                .orElse(Dialect.REDIS_7_0);
    }

    /** A dialect counts from the release in its name, so {@code valkey-9} is the nearest to Valkey 9.0. */
    private static Optional<Dialect> newestUpTo(Release release) {
        return Stream.of(Dialect.values())
                .filter(each -> each.server().equals(release.product())
                        && Release.of(each.server(), each.toString()).compareTo(release) <= 0)
                .max(Comparator.comparing(Release::of));
    }

    /** Such as "Valkey 8.0.1". */
    public String displayName() {
        String name = switch (product) {
            case "unknown" -> "Unknown server";
            case "keydb" -> "KeyDB";
            default -> product.substring(0, 1).toUpperCase(Locale.ROOT) + product.substring(1);
        };
        return version.isEmpty() ? name : name + " " + version;
    }
}
