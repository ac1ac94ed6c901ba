package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one command, transaction or probe touches. It is held in the {@link KeyLocks} from its sending to its reply. */
final class LockRequest {
    private static final int MAX_KEYS = 4096;

    final List<byte[]> keys;
    final CommandType.Reach reach;
    final boolean writes;

    // The rest belongs to KeyLocks.
    KeyLock[] slots = KeyLock.NONE;
    State state = State.NEW;
    long ticket;

    enum State {
        NEW,
        HELD,
        /** In flight, but no longer keeping others out. */
        LOOSE,
        RELEASED
    }

    LockRequest(List<byte[]> keys, CommandType.Reach reach, boolean writes) {
        this.keys = keys;
        this.reach = reach;
        this.writes = writes;
    }

    /** Null for a command that touches no data. */
    static @Nullable LockRequest of(Exchange exchange) {
        return exchange.keys().isEmpty()
                        && exchange.reach() == CommandType.Reach.NAMED_KEYS
                        && exchange.script() == null
                ? null
                : new LockRequest(
                        exchange.keys(), exchange.reach(), exchange.type().writes());
    }

    boolean isGlobal() {
        return reach != CommandType.Reach.NAMED_KEYS;
    }

    /** Adds up the commands of a transaction. */
    static final class Sum {
        private final List<byte[]> keys = new ArrayList<>();
        private boolean global;
        private boolean writes;

        void add(Exchange exchange) {
            writes |= exchange.type().writes();
            global |= exchange.reach() != CommandType.Reach.NAMED_KEYS || keys.size() > MAX_KEYS;
            if (!global) {
                keys.addAll(exchange.keys());
            }
        }

        LockRequest lock() {
            return new LockRequest(keys, global ? CommandType.Reach.KEYSPACE : CommandType.Reach.NAMED_KEYS, writes);
        }
    }
}
