package dev.understudy.spec.internal.play;

import java.io.IOException;

/** A server answers, and refuses the work that it did before. */
final class StalledException extends IOException {
    private static final long serialVersionUID = 1L;

    StalledException(String message) {
        super(message);
    }
}
