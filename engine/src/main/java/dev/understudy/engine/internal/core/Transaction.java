package dev.understudy.engine.internal.core;

import java.util.ArrayList;
import java.util.List;

/** What a client has queued between MULTI and EXEC. */
public final class Transaction {
    /** A command that has passed the checks made when queueing. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Queued(Command command, byte[][] arguments) {}

    private final List<Queued> queue = new ArrayList<>();
    private boolean spoiled;

    public List<Queued> queue() {
        return queue;
    }

    /** Whether a command was refused while queueing, so that EXEC must run none. */
    public boolean isSpoiled() {
        return spoiled;
    }

    void spoil() {
        spoiled = true;
    }

    boolean anyHas(Flag flag) {
        return queue.stream().anyMatch(queued -> queued.command.has(flag));
    }
}
