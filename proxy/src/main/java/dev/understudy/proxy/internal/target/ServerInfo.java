package dev.understudy.proxy.internal.target;

import java.util.Locale;

/**
 * What a server says it is. What it does not say is empty.
 *
 * @param product in lower case: {@code redis}, {@code valkey}, {@code dragonfly}, {@code understudy}…, or {@code
 *     unknown}
 * @param version the product's own version
 * @param redisVersion the version of Redis that it claims to be compatible with
 * @param runId tells one running server from another
 */
public record ServerInfo(String product, String version, String redisVersion, String runId) {
    static final ServerInfo UNKNOWN = new ServerInfo("unknown", "", "", "");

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
