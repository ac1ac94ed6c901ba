package dev.understudy.engine.internal.data.stream;

/** What becomes of an entry that is to be deleted while consumer groups still refer to it. */
public enum References {
    /** It is deleted, and stays pending. */
    KEEPREF,
    /** It is deleted, and is no longer pending in any group. */
    DELREF,
    /** It stays until every group has read and acknowledged it. */
    ACKED;

    /** Readies an entry for deletion, and returns whether it may go. */
    public boolean release(StreamLog stream, StreamId id) {
        if (this == DELREF) {
            stream.groups().forEach(group -> group.acknowledge(id));
        }
        return this != ACKED
                || stream.groups().stream()
                        .noneMatch(group -> id.isAfter(group.lastDeliveredId())
                                || group.pending().containsKey(id));
    }
}
