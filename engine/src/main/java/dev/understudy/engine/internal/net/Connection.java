package dev.understudy.engine.internal.net;

import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.Peer;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import org.jspecify.annotations.Nullable;

/** A source of commands for one client. Transports only collect input; the loop calls {@link #run} to execute it. */
abstract class Connection implements Peer {
    final EngineLoop loop;
    final Server server;
    private @Nullable Client client;
    private boolean scheduled;
    private boolean inputEnded;

    Connection(EngineLoop loop) {
        this.loop = loop;
        this.server = loop.server();
    }

    /** The next whole command, or null if none has arrived. */
    abstract byte @Nullable [][] nextCommand(Client client);

    abstract void execute(Client client, byte[][] command);

    /** Frees the input, once the client is gone. */
    abstract void releaseInput();

    final void open() {
        client = server.connect(this);
        if (client == null) {
            send(new Reply.Err("ERR max number of clients reached"), Protocol.RESP2);
            close(true);
        }
    }

    final @Nullable Client client() {
        return client;
    }

    @Override
    public final void resume() {
        if (!scheduled) {
            scheduled = true;
            loop.schedule(this);
        }
    }

    /** No more will arrive. What has arrived still runs, as in Redis: a client may send a write and hang up. */
    final void endInput() {
        inputEnded = true;
        resume();
    }

    final void run() {
        scheduled = false;
        Client running = client;
        if (running == null) {
            releaseInput();
            return;
        }
        while (running.canTakeCommand() && !loop.isStopping()) {
            byte[][] command = nextCommand(running);
            if (command == null) {
                break;
            }
            execute(running, command);
        }
        // A script that serves other clients can find its own here. That one is dealt with when the script ends.
        if ((inputEnded || running.isClosing())
                && running != server.dispatcher().currentClient()) {
            client = null;
            server.disconnect(running);
            releaseInput();
            close(true);
        }
    }
}
