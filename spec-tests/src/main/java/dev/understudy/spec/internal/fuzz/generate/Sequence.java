package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.resp.Protocol;
import java.util.List;

/** Commands for one connection to an empty server. */
public record Sequence(Protocol protocol, List<byte[][]> commands) {
    public Sequence with(List<byte[][]> others) {
        return new Sequence(protocol, others);
    }
}
