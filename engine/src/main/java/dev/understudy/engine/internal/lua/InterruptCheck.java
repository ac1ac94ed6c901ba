package dev.understudy.engine.internal.lua;

import org.jspecify.annotations.Nullable;

/** Is asked now and then whether a running script may go on. */
public interface InterruptCheck {
    /** The error that ends the script, its code first, or null to let it run. */
    @Nullable
    String reasonToEnd();
}
