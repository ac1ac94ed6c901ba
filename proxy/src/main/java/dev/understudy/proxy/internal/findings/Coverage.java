package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * How well one command was tested.
 *
 * @param reasons why its calls neither matched nor mismatched
 */
public record Coverage(String command, Counts counts, Map<Reason, Long> reasons) {
    /** The primary did not run these calls, or the user has chosen to leave them out. */
    private static final Set<Reason> NOT_OWED =
            EnumSet.of(Reason.REFUSED, Reason.ABANDONED, Reason.CONNECTION_STATE, Reason.NOT_SAMPLED, Reason.IGNORED);

    /** Whether it is about data or messages. A health check's PING must not make up for an untested GET. */
    public boolean isData() {
        Traits traits = Traits.named(command);
        return switch (traits.family()) {
            case CONNECTION, SERVER, CLUSTER, TRANSACTIONS -> false;
            // Such as "(UNKNOWN)", which the primary lacks.
            case UNKNOWN -> !command.startsWith("(") || command.equals(Findings.OTHER_COMMANDS);
            case SCRIPTING -> traits.isScript();
            default -> traits.session() != SessionRole.WAIT;
        };
    }

    /** Whether a call that ends for this reason counts against a verdict. */
    public static boolean isOwed(Reason reason) {
        return !NOT_OWED.contains(reason);
    }

    public long conclusive() {
        return counts.matched() + counts.mismatched();
    }

    /** The calls that a verdict needs evidence of. */
    public long owed() {
        return counts.total() - NOT_OWED.stream().mapToLong(this::count).sum();
    }

    public long count(Reason reason) {
        return reasons.getOrDefault(reason, 0L);
    }

    /** Why most of its calls that were not conclusive were not, if there are any. */
    public Optional<Reason> chiefReason() {
        return reasons.keySet().stream().max(Comparator.comparingLong(this::count));
    }
}
