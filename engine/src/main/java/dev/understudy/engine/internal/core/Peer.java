package dev.understudy.engine.internal.core;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;

/** The far end of a client: a socket, or a caller in this JVM. */
public interface Peer {
    /** Queues a reply. Replies leave in the order they are queued. */
    void send(Reply reply, Protocol protocol);

    /** The client can take its next command again, after being blocked or paused. */
    void resume();

    /** Ends the connection: once the queued replies have left, or at once. */
    void close(boolean afterReplies);

    /** Such as {@code 127.0.0.1:52555}. */
    String address();

    String localAddress();

    long unsentBytes();
}
