package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Verb;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one command, transaction or probe touches. It is held in the {@link Gate} from its sending to its reply. */
final class Claim {
    private static final int MAX_KEYS = 4096;

    final List<byte[]> keys;
    final Verb.Reach reach;
    final boolean writes;

    // The rest belongs to the gate.
    Slot[] slots = Slot.NONE;
    State state = State.NEW;
    long ticket;

    enum State {
        NEW,
        HELD,
        /** In flight, but no longer keeping others out. */
        LOOSE,
        RELEASED
    }

    Claim(List<byte[]> keys, Verb.Reach reach, boolean writes) {
        this.keys = keys;
        this.reach = reach;
        this.writes = writes;
    }

    /** Null for a command that touches no data. */
    static @Nullable Claim of(Exchange exchange) {
        return exchange.keys().isEmpty() && exchange.reach() == Verb.Reach.NAMED_KEYS && exchange.script() == null
                ? null
                : new Claim(exchange.keys(), exchange.reach(), exchange.verb().writes());
    }

    boolean isGlobal() {
        return reach != Verb.Reach.NAMED_KEYS;
    }

    /** Adds up the commands of a transaction. */
    static final class Sum {
        private final List<byte[]> keys = new ArrayList<>();
        private boolean global;
        private boolean writes;

        void add(Exchange exchange) {
            writes |= exchange.verb().writes();
            global |= exchange.reach() != Verb.Reach.NAMED_KEYS || keys.size() > MAX_KEYS;
            if (!global) {
                keys.addAll(exchange.keys());
            }
        }

        Claim claim() {
            return new Claim(keys, global ? Verb.Reach.KEYSPACE : Verb.Reach.NAMED_KEYS, writes);
        }
    }
}
