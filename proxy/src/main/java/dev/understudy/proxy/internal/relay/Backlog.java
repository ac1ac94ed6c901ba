package dev.understudy.proxy.internal.relay;

import java.util.HashSet;
import java.util.Set;

/** The memory that is lent to clients who are behind in reading their replies. They all share one allowance. */
final class Backlog {
    private static final long ALLOWANCE = 64L << 20;
    private static final long NEGLIGIBLE = 1 << 20;

    private final Set<ClientOutput> behind = new HashSet<>();

    void update(ClientOutput client) {
        if (client.isBehind()) {
            behind.add(client);
        } else {
            behind.remove(client);
        }
    }

    boolean hasRoom() {
        return bytes() < ALLOWANCE;
    }

    /** Whether even a lane must stop reading, which is a last resort since it holds up others. */
    boolean isOverwhelmedBy(ClientOutput client) {
        return client.isBehind() && client.unreadBytes() > NEGLIGIBLE && bytes() > 2 * ALLOWANCE;
    }

    private long bytes() {
        return behind.stream().mapToLong(ClientOutput::unreadBytes).sum();
    }
}
