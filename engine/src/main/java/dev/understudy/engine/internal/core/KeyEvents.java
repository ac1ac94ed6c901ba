package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.EventLetters;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.KeyspaceListener;
import dev.understudy.resp.internal.Ascii;
import java.util.List;

/** Passes each change of a key to those who wait on it, watch it, cache it or subscribe to its events. */
public final class KeyEvents implements KeyspaceListener {
    private final Server server;

    KeyEvents(Server server) {
        this.server = server;
    }

    @Override
    public void modified(Database database, byte[] key) {
        server.watches().modified(database, key);
        server.blocking().modified(database, key);
        server.tracking().modified(key, server.dispatcher().currentClient());
    }

    @Override
    public void added(Database database, byte[] key) {
        server.blocking().signal(database, key);
    }

    @Override
    public void event(Database database, EventClass eventClass, String event, byte[] key) {
        String letters = server.config().text(Setting.NOTIFY_KEYSPACE_EVENTS);
        if (letters.isEmpty() || !EventLetters.include(letters, eventClass.letter())) {
            return;
        }
        String suffix = "@" + database.index() + "__:";
        if (EventLetters.include(letters, 'K')) {
            byte[] channel = Ascii.bytes("__keyspace" + suffix + Ascii.text(key));
            server.pubSub().publish(PubSub.Kind.CHANNEL, channel, Ascii.bytes(event));
        }
        if (EventLetters.include(letters, 'E')) {
            server.pubSub().publish(PubSub.Kind.CHANNEL, Ascii.bytes("__keyevent" + suffix + event), key);
        }
    }

    /** Empties databases. */
    public void flush(List<Database> databases) {
        for (Database database : databases) {
            modifiedAll(database);
            database.clear();
        }
        server.tracking().flushed(server.dispatcher().currentClient());
    }

    /** Exchanges two databases. A key counts as modified if it is there before or after. */
    public void swap(Database first, Database second) {
        if (first != second) {
            server.watches().expireBeforeSwap(first, second);
            modifiedAll(first);
            modifiedAll(second);
            first.swapWith(second);
            modifiedAll(first);
            modifiedAll(second);
        }
    }

    private void modifiedAll(Database database) {
        server.watches().modifiedAll(database);
        server.blocking().modifiedAll(database);
    }
}
