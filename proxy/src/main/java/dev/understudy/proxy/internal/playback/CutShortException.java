package dev.understudy.proxy.internal.playback;

/** A replay cannot go on. What it has found so far stands. */
final class CutShortException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** @param why completes "The replay stopped early, because …" */
    CutShortException(String why) {
        super(why, null, false, false);
    }

    static CutShortException interrupted() {
        return new CutShortException("it was interrupted");
    }
}
