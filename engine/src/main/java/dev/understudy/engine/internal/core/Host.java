package dev.understudy.engine.internal.core;

/** What the engine needs from the loop that runs it. */
public interface Host {
    int port();

    /** Reads from other clients and answers them, from inside a command that is taking long. Does not wait. */
    void serveOthers();

    /** Stops the engine once the running command has returned. */
    void stop();

    /** Whether the engine is to stop. A command that takes long gives up when it is. */
    boolean isStopping();
}
