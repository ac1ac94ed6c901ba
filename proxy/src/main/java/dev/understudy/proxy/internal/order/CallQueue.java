package dev.understudy.proxy.internal.order;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** One connection's calls that are not yet in the journal. The primary runs and answers them in this order. */
public final class CallQueue {
    private final Origin origin;
    private @Nullable PrimaryCall first;
    private @Nullable PrimaryCall firstUnanswered;
    private @Nullable PrimaryCall last;
    private boolean delayed;

    public CallQueue(Origin origin) {
        this.origin = origin;
    }

    public Origin.Standing standing() {
        return origin.standing();
    }

    /** Says whether a reply may be waiting for us to read it, so that silence does not show the connection to be blocked. */
    public void setDelayed(boolean delayed) {
        this.delayed = delayed;
    }

    /** Whether its silence means that the primary has yet to run anything that is unanswered on it. */
    boolean isBlocked() {
        return firstUnanswered != null && firstUnanswered.mayBlock && !delayed;
    }

    boolean isBlockedOn(PrimaryCall call) {
        return isBlocked() && firstUnanswered == call;
    }

    PrimaryCall first() {
        return requireNonNull(first);
    }

    void add(PrimaryCall call) {
        if (last != null) {
            last.next = call;
        }
        last = call;
        first = first == null ? call : first;
        firstUnanswered = firstUnanswered == null ? call : firstUnanswered;
    }

    void answered(PrimaryCall call) {
        firstUnanswered = call.next;
        if (firstUnanswered != null) {
            firstUnanswered.startedAt = call.answeredAt;
        }
    }

    void removeFirst() {
        PrimaryCall removed = first();
        first = removed.next;
        removed.next = null;
        last = first == null ? null : last;
    }
}
