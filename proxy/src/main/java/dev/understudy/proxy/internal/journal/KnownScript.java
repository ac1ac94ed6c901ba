package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.command.LuaScript;
import org.jspecify.annotations.Nullable;

/** A script or function that has passed by, with what its text gives away worked out once. */
public final class KnownScript {
    private final byte @Nullable [] source;
    private final boolean varies;
    private final boolean usesUndeclaredKeys;
    private final boolean movesDeadlines;
    private final boolean hazardous;
    private boolean hasFinished;

    /** A script that was loaded before we came. Redis asks that it declare its keys, and we take it to. */
    KnownScript() {
        source = null;
        varies = true;
        usesUndeclaredKeys = false;
        movesDeadlines = true;
        hazardous = false;
    }

    public KnownScript(byte[] source) {
        LuaScript text = new LuaScript(source);
        this.source = source;
        // The shadow runs it as another user, and may be another version.
        varies = text.mayVary() || text.asksAboutServer();
        usesUndeclaredKeys = text.usesUndeclaredKeys();
        movesDeadlines = text.movesDeadlines();
        hazardous = text.hazard() != null;
    }

    /** Its text, or for a function that of its library; null if we have not seen it. */
    public byte @Nullable [] source() {
        return source;
    }

    /** Whether two correct servers may run it differently. */
    public boolean varies() {
        return varies;
    }

    public boolean usesUndeclaredKeys() {
        return usesUndeclaredKeys;
    }

    /** Whether it may set when a key expires. */
    public boolean movesDeadlines() {
        return movesDeadlines;
    }

    /** Whether it must not be run twice, as one that calls MIGRATE. */
    public boolean isHazardous() {
        return hazardous;
    }

    /** Whether it has been seen to come to an end. For the relay's thread. */
    public boolean hasFinished() {
        return hasFinished;
    }

    public void markFinished() {
        hasFinished = true;
    }
}
