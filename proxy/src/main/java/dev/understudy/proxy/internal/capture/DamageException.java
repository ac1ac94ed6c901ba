package dev.understudy.proxy.internal.capture;

import java.io.IOException;

/** A file cannot be read past some point. */
final class DamageException extends IOException {
    private static final long serialVersionUID = 1L;

    final long offset;

    /** Whether the file merely ends too soon, as it does when its writer is killed. */
    final boolean atEnd;

    DamageException(long offset, boolean atEnd, String what) {
        super(what);
        this.offset = offset;
        this.atEnd = atEnd;
    }
}
