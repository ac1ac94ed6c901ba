package dev.understudy.spec.internal.generated.probe;

import dev.understudy.resp.Reply;
import java.util.List;

/**
 * One thing that a probe saw on one server.
 *
 * @param what says in a report what the reply stands for, or is empty if it is the command's own
 * @param gist the part of the reply that must equal the reference's
 */
@SuppressWarnings("ArrayRecordComponent") // Only gists are compared.
record Observation(byte[][] command, List<byte[][]> before, String what, Reply reply, Object gist) {
    boolean agreesWith(Observation other) {
        return gist.equals(other.gist);
    }
}
