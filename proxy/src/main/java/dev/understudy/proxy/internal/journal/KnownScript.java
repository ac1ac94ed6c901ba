package dev.understudy.proxy.internal.journal;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A script or function that a client has called or loaded. The relay's thread and the shadow's share it. */
public final class KnownScript {
    private final String name;
    private final AtomicBoolean mayAskForText;
    private volatile byte @Nullable [] source;
    private volatile boolean keepsToItsKeys;
    private boolean hasFinished;

    KnownScript(String name, boolean mayAskForText) {
        this.name = name;
        this.mayAskForText = new AtomicBoolean(mayAskForText);
    }

    /** A script's SHA-1, or a function's name in lower case. */
    public String name() {
        return name;
    }

    /** Its text, or for a function that of its library; null if we have not seen it. */
    public byte @Nullable [] source() {
        return source;
    }

    void setSource(byte @Nullable [] source) {
        this.source = source;
        keepsToItsKeys = false;
    }

    /** Whether it has been traced, and has only ever used the keys that it was given. */
    public boolean keepsToItsKeys() {
        return keepsToItsKeys;
    }

    public void setKeepsToItsKeys(boolean keeps) {
        keepsToItsKeys = keeps;
    }

    /** True once at most. */
    boolean takeTurnToAskForText() {
        return source == null && mayAskForText.getAndSet(false);
    }

    /** Whether it has been seen to come to an end. For the relay's thread. */
    public boolean hasFinished() {
        return hasFinished;
    }

    public void markFinished() {
        hasFinished = true;
    }
}
