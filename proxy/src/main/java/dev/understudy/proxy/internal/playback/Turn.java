package dev.understudy.proxy.internal.playback;

import dev.understudy.resp.Protocol;
import java.util.List;
import java.util.function.Consumer;

/** Commands that go to the reference together, and what is done with their replies. */
abstract class Turn {
    final ReferenceConnection connection;
    final int database;
    final Protocol protocol;

    Turn(ReferenceConnection connection, int database, Protocol protocol) {
        this.connection = connection;
        this.database = database;
        this.protocol = protocol;
    }

    /** Commands of our own, which are neither counted nor compared. The replies are none if one was too long to keep. */
    static Turn aside(
            ReferenceConnection connection, int database, List<byte[][]> commands, Consumer<List<byte[]>> then) {
        return new Turn(connection, database, Protocol.RESP2) {
            @Override
            int send(long now) {
                commands.forEach(connection::write);
                return commands.size();
            }

            @Override
            void end(List<byte[]> replies, boolean whole) {
                then.accept(whole ? List.copyOf(replies) : List.of());
            }
        };
    }

    /** Writes the commands, and says how many replies are due. */
    abstract int send(long now);

    /** The reference failed after it was sent. */
    void drop() {}

    /** @param whole false if a reply was too long to keep */
    abstract void end(List<byte[]> replies, boolean whole);
}
