package dev.understudy.core.internal.target;

import dev.understudy.core.internal.wire.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * A server that has answered.
 *
 * @param origin how it came to run, for people: "bundled", or its URI
 * @param stopper what stops it, or null if it is not ours to stop
 */
record RunningTarget(
        Endpoint endpoint,
        ServerInfo server,
        String origin,
        @Nullable Runnable stopper) implements Target {

    /** A server that somebody else runs. */
    static RunningTarget reach(Endpoint endpoint) {
        return new RunningTarget(endpoint, Identification.of(endpoint), endpoint.toString(), null);
    }

    /** A server that we have just started. If it does not answer, it is stopped. */
    static RunningTarget adopt(Endpoint endpoint, String origin, Runnable stopper) {
        try {
            return new RunningTarget(endpoint, Identification.of(endpoint), origin, stopper);
        } catch (RuntimeException e) {
            stopper.run();
            throw e;
        }
    }

    @Override
    public String description() {
        return server.displayName() + " (" + origin + (server.dialect() == null ? "" : ", dialect " + server.dialect())
                + ")";
    }

    @Override
    public String name() {
        return origin.replace("container ", "container:");
    }

    @Override
    public void close() {
        if (stopper != null) {
            stopper.run();
        }
    }
}
