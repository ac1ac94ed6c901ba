package dev.understudy.resp;

/** A version of the Redis serialization protocol. A connection starts in RESP2 and changes with {@code HELLO}. */
public enum Protocol {
    RESP2,
    RESP3;

    /** The number that {@code HELLO} takes. */
    public int version() {
        return this == RESP2 ? 2 : 3;
    }
}
