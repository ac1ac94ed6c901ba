package dev.understudy.spec.internal.importing.shell;

import org.jspecify.annotations.Nullable;

/** The lines after a shell line, of which it may need some. */
@FunctionalInterface
public interface FollowingLines {
    /** Counts from 0, and gives null where they end. */
    @Nullable
    String at(int offset);
}
