package dev.understudy.core.internal.target;

import dev.understudy.core.internal.wire.Endpoint;

/** A server that is up and has answered. Closing it stops the server only if we started it. */
public interface Target extends AutoCloseable {
    Endpoint endpoint();

    ServerInfo server();

    /** What ran and its version, for people, such as "Redis 7.0.15 (bundled)". It never holds a password. */
    String description();

    /** What names it on a command line, less any password. */
    default String name() {
        return endpoint().toString();
    }

    /** Whether the endpoint stands for a cluster, which refuses some commands and moves keys between its nodes. */
    default boolean isCluster() {
        return false;
    }

    /** Runs the action, which must not block, whenever acknowledged writes may have been lost, as in a failover. */
    default void onPossibleLoss(Runnable action) {}

    @Override
    void close();
}
