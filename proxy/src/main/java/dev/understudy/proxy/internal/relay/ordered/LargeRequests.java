package dev.understudy.proxy.internal.relay.ordered;

import dev.understudy.core.internal.wire.MemoryBudget;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A command is held whole until it is answered, since its keys decide when it may go. So clients take turns at sending
 * large ones: as many as fit in the memory budget, and always the one that has waited longest.
 */
final class LargeRequests {
    private final MemoryBudget budget;
    private final Map<ClientHandler, Long> claims = new LinkedHashMap<>();

    LargeRequests(MemoryBudget budget) {
        this.budget = budget;
    }

    void claim(ClientHandler client, long bytes) {
        claims.merge(client, bytes, Long::sum);
        budget.take(bytes);
    }

    boolean mayRead(ClientHandler client) {
        if (claims.isEmpty() || !claims.containsKey(client)) {
            return true;
        }
        long before = 0;
        for (Map.Entry<ClientHandler, Long> claim : claims.entrySet()) {
            if (claim.getKey() == client) {
                return before == 0 || before + claim.getValue() <= budget.capacity();
            }
            before += claim.getValue();
        }
        return true;
    }

    /** Says that so many of the bytes that it claimed are no longer held. */
    void release(ClientHandler client, long bytes) {
        if (claims.containsKey(client)) {
            budget.release(Math.min(bytes, claims.getOrDefault(client, 0L)));
            claims.computeIfPresent(client, (same, claimed) -> claimed > bytes ? claimed - bytes : null);
            claims.keySet().forEach(ClientHandler::pumpSoon);
        }
    }

    /** What a command claimed as it arrived. */
    static long claimOf(byte[][] command) {
        long bytes = 0;
        for (byte[] argument : command) {
            bytes += claimOf(argument.length);
        }
        return bytes;
    }

    static long claimOf(int argumentLength) {
        return argumentLength > LargeKeys.LARGE_BYTES ? argumentLength : 0;
    }
}
