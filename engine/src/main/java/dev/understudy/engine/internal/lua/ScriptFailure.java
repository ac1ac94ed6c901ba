package dev.understudy.engine.internal.lua;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A script did not compile, raised an error that it did not catch, or was ended. */
public final class ScriptFailure extends Exception {
    private static final long serialVersionUID = 1L;

    private final @Nullable String place;
    private final boolean counted;

    ScriptFailure(String text, @Nullable String place, boolean counted) {
        super(text, null, false, false);
        this.place = place;
        this.counted = counted;
    }

    public String text() {
        return Objects.requireNonNull(getMessage());
    }

    /** Such as {@code @user_script:3}, if it is known. */
    public @Nullable String place() {
        return place;
    }

    /** Whether it is the error of a command, which the server's statistics hold already. */
    public boolean isCounted() {
        return counted;
    }
}
