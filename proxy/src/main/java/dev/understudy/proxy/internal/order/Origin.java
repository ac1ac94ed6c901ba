package dev.understudy.proxy.internal.order;

/** Which server a connection reached. The primary's address can come to lead to another, as in a failover. */
@FunctionalInterface
public interface Origin {
    /** For an address that always leads to the same data. */
    Origin FIXED = () -> Standing.PRIMARY;

    /** What is known of it now. */
    enum Standing {
        /** The address has not been checked since the connection was made. */
        PENDING,
        /** The address could not be checked. */
        UNKNOWN,
        /** A server that the address no longer leads to. */
        FORMER,
        /** Nearly surely the present primary: the address moved to it at about that time, or it gives no run ID. */
        LIKELY_PRIMARY,
        PRIMARY;

        public boolean isPrimary() {
            return this == PRIMARY || this == LIKELY_PRIMARY;
        }
    }

    Standing standing();
}
