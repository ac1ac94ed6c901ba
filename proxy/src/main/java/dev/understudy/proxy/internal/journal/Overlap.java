package dev.understudy.proxy.internal.journal;

/** What else may have run on a call's keys, in another order than the journal gives. Each excuses more than the last. */
public enum Overlap {
    NONE,

    /** Only blocking pops that the journal has later. One of them may already have taken an element. */
    WAITING_POPS,

    /** For a blocking pop: also calls that the journal has earlier, and that matter only if its reply differs. */
    PASSING_CALLS,

    /** Anything. */
    ANY;

    public Overlap or(Overlap other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
