package dev.understudy.proxy.internal.target;

/**
 * What a server says it is.
 *
 * @param product in lower case: {@code redis}, {@code valkey}, {@code dragonfly}, {@code understudy}…
 * @param version the product's own version
 * @param redisVersion the version of Redis that it claims to be compatible with
 * @param runId tells one running server from another, or is empty where the server gives none
 */
public record ServerInfo(String product, String version, String redisVersion, String runId) {}
