package dev.understudy.engine.internal.core;

/** How one client has set CLIENT TRACKING. */
public final class Tracker {
    /** Which keys the client hears about. */
    public enum Mode {
        /** Those it has read. */
        DEFAULT,
        /** Those it has read right after CLIENT CACHING YES. */
        OPTIN,
        /** Those it has read, unless right after CLIENT CACHING NO. */
        OPTOUT,
        /** All that start with one of its prefixes. */
        BCAST
    }

    private final Mode mode;
    private final long redirect;
    private final boolean noLoop;
    private boolean cachingGiven;
    boolean redirectBroken;

    /**
     * Takes the options of CLIENT TRACKING ON.
     *
     * @param redirect the id of the client that gets the invalidations, or 0 for this one
     * @param noLoop whether the client's own writes go untold
     */
    public Tracker(Mode mode, long redirect, boolean noLoop) {
        this.mode = mode;
        this.redirect = redirect;
        this.noLoop = noLoop;
    }

    public Mode mode() {
        return mode;
    }

    public long redirect() {
        return redirect;
    }

    public boolean isNoLoop() {
        return noLoop;
    }

    public boolean isRedirectBroken() {
        return redirectBroken;
    }

    /** Whether CLIENT CACHING applies to the next command or transaction. */
    public boolean isCachingGiven() {
        return cachingGiven;
    }

    public void setCachingGiven(boolean cachingGiven) {
        this.cachingGiven = cachingGiven;
    }

    boolean remembersReads() {
        return mode == Mode.OPTIN ? cachingGiven : mode != Mode.BCAST && !cachingGiven;
    }
}
