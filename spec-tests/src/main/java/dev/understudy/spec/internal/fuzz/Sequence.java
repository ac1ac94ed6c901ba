package dev.understudy.spec.internal.fuzz;

import dev.understudy.resp.Protocol;
import java.util.List;

/** Commands for one connection to an empty server. */
record Sequence(Protocol protocol, List<byte[][]> commands) {
    Sequence with(List<byte[][]> others) {
        return new Sequence(protocol, others);
    }
}
