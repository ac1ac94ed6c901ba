package dev.understudy.proxy.internal.shadow;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.SubscriberEvent;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.pubsub.SubscriberMirror;
import dev.understudy.proxy.internal.shadow.replay.Replayer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Takes the journal's entries in their order, and stands still while a change goes to the shadow by another connection. */
final class JournalReader {
    private record Batch(Iterator<JournalEntry> entries, long weight) {}

    private final Journal journal;
    private final ShadowConnector connector;
    private final Replayer replayer;
    private final SubscriberMirror subscribers;
    private final Executor loop;
    private final Deque<Batch> unread = new ArrayDeque<>();
    private int pauses;

    JournalReader(
            Executor loop,
            Journal journal,
            ShadowConnector connector,
            Replayer replayer,
            SubscriberMirror subscribers) {
        this.loop = loop;
        this.journal = journal;
        this.connector = connector;
        this.replayer = replayer;
        this.subscribers = subscribers;
    }

    /** As {@link Journal.Reader}. */
    void accept(List<JournalEntry> batch, long weight) {
        loop.execute(() -> {
            unread.add(new Batch(batch.iterator(), weight));
            read();
        });
    }

    /** Nothing is read until the result has been run. */
    Runnable pause() {
        pauses++;
        return () -> loop.execute(() -> {
            pauses--;
            read();
        });
    }

    private void read() {
        while (pauses == 0 && !unread.isEmpty()) {
            Batch batch = unread.element();
            if (batch.entries().hasNext()) {
                read(batch.entries().next(), connector.connection());
                continue;
            }
            unread.remove();
            connector.inTurn(() -> journal.release(batch.weight()));
            ShadowConnection connection = connector.connection();
            if (connection != null) {
                connection.endBatch();
            }
        }
    }

    private void read(JournalEntry entry, @Nullable ShadowConnection connection) {
        if (entry instanceof JournalEntry.Callback callback) {
            callback.action().run();
        } else if (entry instanceof SubscriberEvent.Message message) {
            subscribers.take(message);
        } else if (entry instanceof SubscriberEvent change && journal.bytes() > journal.maxEntryBytes()) {
            // Changes are never dropped, so they must not come faster than they are taken.
            subscribers.changeWithoutShadow(change);
        } else if (entry instanceof SubscriberEvent change) {
            subscribers.change(change, pause());
        } else if (connection == null) {
            entry.count(Reason.SHADOW_DOWN);
        } else if (entry instanceof Exchange exchange) {
            replayer.replay(exchange, connection);
        } else if (entry instanceof JournalEntry.Transaction transaction) {
            replayer.replay(transaction, connection);
        } else if (entry instanceof JournalEntry.Gap gap) {
            replayer.miss(gap, connection);
        }
    }
}
