package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Timeout;
import dev.understudy.resp.Reply;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Follows where a case's failures may have left two servers with different data, so that one fault is told once. */
final class Consequences {
    private final Diagnosis diagnosis;
    private final Set<Reply.Bulk> keys = new HashSet<>();

    /** After a failure that names no key, such as a refused MULTI. */
    private boolean anywhere;

    Consequences(Diagnosis diagnosis) {
        this.diagnosis = diagnosis;
    }

    boolean isEmpty() {
        return !anywhere && keys.isEmpty();
    }

    /** The step's own cause, or {@link Cause#CONSEQUENCE} if an earlier failure could explain it. */
    Cause judge(Discrepancy step) {
        Cause cause = diagnosis.cause(step);
        boolean explained = reaches(step.command())
                && (cause.kind() == Cause.Kind.DATA
                        || cause.kind() == Cause.Kind.REPLY
                        || (cause.kind() == Cause.Kind.CRASH && Timeout.longestWaitMillis(step.command()) > 0));
        if (diagnosis.mayDiverge(step)) {
            List<Reply.Bulk> own = diagnosis.keysOf(step.command());
            anywhere |= own.isEmpty();
            keys.addAll(own);
        }
        return explained ? Cause.CONSEQUENCE : cause;
    }

    /** A write spreads a difference from one of its keys to the others. */
    void follow(byte[][] command) {
        if (reaches(command) && diagnosis.mayWrite(command)) {
            keys.addAll(diagnosis.keysOf(command));
        }
    }

    private boolean reaches(byte[][] command) {
        if (isEmpty()) {
            return false;
        }
        List<Reply.Bulk> own = diagnosis.keysOf(command);
        return anywhere || own.isEmpty() || own.stream().anyMatch(keys::contains);
    }
}
