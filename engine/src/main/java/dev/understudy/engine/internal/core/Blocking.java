package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The clients that wait for keys. A write only marks its key as ready; waiters are served once the whole command,
 * transaction or script has ended: keys in the order they became ready, and for each the longest waiter first.
 */
public final class Blocking {
    /** Tries to finish a blocked command. */
    public interface Attempt {
        /** The reply, or null to go on waiting. The key holds a value of the awaited type. */
        @Nullable
        Reply serve(byte[] key);

        /** Tries keys in turn, before blocking. For this the attempt must cope with keys of any type, or none. */
        default @Nullable Reply serveFirst(List<byte[]> keys) {
            for (byte[] key : keys) {
                Reply reply = serve(key);
                if (reply != null) {
                    return reply;
                }
            }
            return null;
        }
    }

    /**
     * What a command waits for.
     *
     * @param deadline as {@link Timeout} gives it
     * @param whenGone the reply if a key is deleted or changes type, or null to wait for it to come back
     */
    public record Wait(
            List<byte[]> keys,
            ValueType type,
            long deadline,
            Reply onTimeout,
            @Nullable Reply whenGone,
            Attempt attempt) {}

    static final class Waiter {
        private final Call call;
        private final Wait wait;

        private Waiter(Call call, Wait wait) {
            this.call = call;
            this.wait = wait;
        }
    }

    private final Stats stats;
    private final Relation<DatabaseKey, Waiter> waiters = new Relation<>();
    private final Relation<DatabaseKey, Waiter> waitersForDeletion = new Relation<>();
    private final Set<DatabaseKey> ready = new LinkedHashSet<>();
    private final NavigableSet<Waiter> byDeadline = new TreeSet<>(Comparator.<Waiter>comparingLong(w -> w.wait.deadline)
            .thenComparingLong(w -> w.call.client().id()));

    Blocking(Stats stats) {
        this.stats = stats;
    }

    /** Blocks the client of a call that {@link Call#canBlock}. The handler returns what this returns. */
    public Reply block(Call call, Wait wait) {
        Waiter waiter = new Waiter(call, wait);
        call.client().waiter = waiter;
        byDeadline.add(waiter);
        for (byte[] key : wait.keys) {
            waiters.add(new DatabaseKey(call.db(), key), waiter);
            if (wait.whenGone != null) {
                waitersForDeletion.add(new DatabaseKey(call.db(), key), waiter);
            }
        }
        return Call.NO_REPLY;
    }

    /** Serves a call from the first key that can, or else blocks it if it may. */
    public static Reply serveOrBlock(
            Call call, List<byte[]> keys, ValueType type, long deadline, Attempt attempt, Reply ifCannotBlock) {
        Reply reply = attempt.serveFirst(keys);
        if (reply != null) {
            return reply;
        }
        Wait wait = new Wait(keys, type, deadline, Reply.Nil.ARRAY, null, attempt);
        return call.canBlock() ? call.server().blocking().block(call, wait) : ifCannotBlock;
    }

    public int blockedClients() {
        return byDeadline.size();
    }

    /** Ends a client's wait with an error, or with null as if its time were up. Returns whether it was waiting. */
    public boolean interrupt(Client client, Reply.@Nullable Err error) {
        Waiter waiter = client.waiter;
        if (waiter != null) {
            answer(waiter, error == null ? waiter.wait.onTimeout : error);
        }
        return waiter != null;
    }

    void forget(Client client) {
        Waiter waiter = client.waiter;
        if (waiter != null) {
            client.waiter = null;
            byDeadline.remove(waiter);
            waiters.removeRight(waiter);
            waitersForDeletion.removeRight(waiter);
        }
    }

    /**
     * A write to a key that was there concerns only those who stop waiting when their stream is gone. So, as in Redis, a
     * STORE command that replaces a key of another type wakes no pop.
     */
    void modified(Database database, byte[] key) {
        if (!waitersForDeletion.isEmpty()
                && !waitersForDeletion.rightsOf(new DatabaseKey(database, key)).isEmpty()) {
            Entry entry = database.entries().get(key);
            if (entry == null || entry.value().type() != ValueType.STREAM) {
                signal(database, key);
            }
        }
    }

    /** Gives the key's waiters another attempt. A new key does this by itself. */
    public void signal(Database database, byte[] key) {
        if (!waiters.isEmpty()) {
            DatabaseKey modified = new DatabaseKey(database, key);
            if (!waiters.rightsOf(modified).isEmpty()) {
                ready.add(modified);
            }
        }
    }

    void modifiedAll(Database database) {
        waiters.lefts().stream().filter(key -> key.database() == database).forEach(ready::add);
    }

    void timeOut(long now) {
        while (!byDeadline.isEmpty() && byDeadline.first().wait.deadline <= now) {
            Waiter waiter = byDeadline.first();
            if (waiter.call.has(Feature.RERUN_ON_WAKING)) {
                logAsSlow(waiter);
            }
            answer(waiter, waiter.wait.onTimeout);
        }
    }

    /** Serving one waiter can make more keys ready, as BLMOVE does. Those take their turn after the others. */
    void serveReady() {
        while (!ready.isEmpty()) {
            DatabaseKey key = ready.iterator().next();
            ready.remove(key);
            serve(key);
        }
    }

    private void serve(DatabaseKey key) {
        Map<Waiter, Reply> served = new LinkedHashMap<>();
        for (Waiter waiter : waiters.rightsOf(key)) {
            Entry entry = key.peek();
            if (entry == null && waitersForDeletion.rightsOf(key).isEmpty()) {
                break;
            }
            Reply reply = attempt(waiter, key, entry != null && entry.value().type() == waiter.wait.type);
            if (reply != null) {
                served.put(waiter, reply);
            }
        }
        served.keySet().forEach(Blocking::logAsSlow);
        served.forEach(this::answer);
    }

    private static @Nullable Reply attempt(Waiter waiter, DatabaseKey key, boolean hasAwaitedType) {
        Wait wait = waiter.wait;
        boolean startsOver = waiter.call.has(Feature.RERUN_ON_WAKING);
        if (!hasAwaitedType && (!startsOver || wait.whenGone == null)) {
            return wait.whenGone;
        }
        List<byte[]> keys = startsOver ? wait.keys : List.of(key.key().array());
        return waiter.call.server().dispatcher().resume(waiter.call, () -> wait.attempt.serveFirst(keys));
    }

    /** A blocked command reaches the slow log when it ends. Its wait does not count, so only a threshold of 0 keeps it. */
    private static void logAsSlow(Waiter waiter) {
        waiter.call.server().slowLog().ran(waiter.call, 0);
    }

    private void answer(Waiter waiter, Reply reply) {
        Client client = waiter.call.client();
        forget(client);
        if (reply instanceof Reply.Err error) {
            stats.failed(waiter.call.command(), error);
        }
        client.lastActive = waiter.call.now();
        client.finish(reply);
        client.peer().resume();
    }
}
