package dev.understudy.proxy.internal.relay;

import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import io.netty.channel.Channel;
import java.util.function.Consumer;

/** A way to carry clients' commands to the primary. */
public interface RelayMode {
    /** The handler for a client that has just connected. */
    RelayedClient serve(Channel client);

    /** Calls {@code send} when one of the proxy's own reads may go, with what to run once that is answered. */
    default void admit(KeyAccess access, CallQueue connection, Consumer<Runnable> send) {
        send.accept(() -> {});
    }

    /** Called several times a second. */
    default void tick(long now) {}

    /** Closes the connections to the primary that belong to no client. */
    default void abort() {}
}
