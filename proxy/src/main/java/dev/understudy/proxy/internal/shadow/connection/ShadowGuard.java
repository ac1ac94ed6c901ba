package dev.understudy.proxy.internal.shadow.connection;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Replication;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.ServerRelation;
import dev.understudy.core.internal.target.Target;
import java.io.IOException;
import java.util.Set;
import java.util.function.Consumer;

/** Decides, at each connection to the shadow, whether it may be written to at all, and whether its data is ours. */
public final class ShadowGuard {
    private static final String KEPT = "so copying will not overwrite or delete any key or library there, and a key"
            + " that differs stays suspect. Give --overwrite-shadow to allow it.";

    private final Target primary;
    private final Target shadow;
    private final boolean overwrite;
    private final Consumer<String> notices;

    /** The IDs of the shadow's servers, as of when all that they held was ours. */
    private Set<String> known = Set.of();

    private boolean started;
    private String lastRefusal = "";
    private volatile boolean startedEmpty;
    private volatile boolean ours;

    /** @param overwrite whether the user lets us overwrite what we did not write */
    public ShadowGuard(Target primary, Target shadow, boolean overwrite, Consumer<String> notices) {
        this.primary = primary;
        this.shadow = shadow;
        this.overwrite = overwrite;
        this.notices = notices;
    }

    /** Known once the first connection is made. Any thread may ask. */
    public boolean startedEmpty() {
        return startedEmpty;
    }

    /** Whether a key or a library that the shadow holds may be replaced or deleted. Any thread may ask. */
    public boolean mayOverwrite() {
        return overwrite || ours;
    }

    /** Blocks, and throws if nothing may be sent to the shadow. */
    synchronized void admit() throws IOException {
        Replication first = Replication.of(primary);
        Replication second = Replication.of(shadow);
        ServerRelation relation;
        try {
            relation = ServerRelation.between(first, second);
        } catch (CannotRunException unresolved) {
            throw new IOException(unresolved.getMessage(), unresolved);
        }
        if (relation != ServerRelation.SEPARATE) {
            String refusal = "the primary and the shadow " + relation.words();
            if (started && !refusal.equals(lastRefusal)) {
                notices.accept("Nothing is mirrored, because " + refusal + ". Clients are not affected.");
            }
            lastRefusal = refusal;
            throw new IOException(refusal);
        }
        lastRefusal = "";
        boolean wasOurs = ours;
        ours = (wasOurs && (Safeguards.isOurs(shadow) || second.descendsFrom(known)))
                || Safeguards.holdsNothing(shadow);
        known = second.ids();
        if (!mayOverwrite() && (wasOurs || !started)) {
            notices.accept((started
                            ? "The shadow may now be another server, and holds data that is not ours, "
                            : "The shadow holds data, or will not say that it is empty, ")
                    + KEPT);
        }
        if (!started) {
            startedEmpty = ours;
            started = true;
        }
    }
}
