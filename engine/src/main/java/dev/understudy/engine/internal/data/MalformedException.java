package dev.understudy.engine.internal.data;

/** Stored bytes that break the rules of their format. */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public MalformedException(String flaw) {
        super(flaw, null, false, false);
    }

    public static void require(boolean rule, String flawIfBroken) {
        if (!rule) {
            throw new MalformedException(flawIfBroken);
        }
    }
}
