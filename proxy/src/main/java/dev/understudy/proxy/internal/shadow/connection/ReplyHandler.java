package dev.understudy.proxy.internal.shadow.connection;

import dev.understudy.resp.internal.ProtocolException;
import java.util.List;

/** Something to do once the shadow has answered some commands, and all that were sent before them. */
public interface ReplyHandler {
    /**
     * Takes the replies.
     *
     * @param replies one for each command
     * @param now {@link ExpiryWindow#millis} after the last of them came
     * @return whether they showed a fault
     */
    boolean settle(List<byte[]> replies, long now);

    /** The shadow failed first, so the replies are lost or cannot be told apart. */
    void drop();

    /** The shadow's reply to one of the commands was not RESP. */
    default void garbled(ProtocolException cause) {
        drop();
    }

    /** An action that waits its turn, and is taken whether or not the shadow answers. */
    static ReplyHandler of(Runnable action) {
        return new ReplyHandler() {
            @Override
            public boolean settle(List<byte[]> replies, long now) {
                action.run();
                return false;
            }

            @Override
            public void drop() {
                action.run();
            }
        };
    }
}
