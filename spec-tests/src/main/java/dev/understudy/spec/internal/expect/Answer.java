package dev.understudy.spec.internal.expect;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a server did at one step. */
public sealed interface Answer {
    /** The protocol that the client spoke by then, which HELLO and RESET can change within a case. */
    Protocol protocol();

    /** The replies that arrived: most often one, and none for a step that reads nothing. */
    record Replied(Protocol protocol, List<Reply> replies) implements Answer {}

    /** The command is waiting. */
    record Blocked(Protocol protocol) implements Answer {}

    /** The server closed the connection. */
    record Closed(Protocol protocol) implements Answer {}

    /** The server hung, sent garbage or could not be reached. No expectation accepts this. */
    record Broken(Protocol protocol, Breakdown how, String cause) implements Answer {
        public Broken(Protocol protocol, IOException failure) {
            this(protocol, Breakdown.of(failure), String.valueOf(failure.getMessage()));
        }
    }

    /** The reply, if there was exactly one. */
    default @Nullable Reply reply() {
        return this instanceof Replied replied && replied.replies().size() == 1
                ? replied.replies().get(0)
                : null;
    }
}
