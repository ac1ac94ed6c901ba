package dev.understudy.core.internal.gateway;

import java.util.function.Consumer;

/**
 * How a command is to be run.
 *
 * @param slot the slot that it waits for, or {@link HashSlot#NONE}
 * @param run starts it, and gives its reply to the consumer
 */
record Plan(Pace pace, int slot, Consumer<Consumer<byte[]>> run) {
    enum Pace {
        /** It may be in flight with the client's commands on other keys. */
        OVERLAPPING,
        /** It starts when all before it are answered, and nothing starts before it is. */
        ALONE,
        /** Alone, and it may wait for ever. */
        BLOCKING
    }

    static Plan alone(Consumer<Consumer<byte[]>> run) {
        return new Plan(Pace.ALONE, HashSlot.NONE, run);
    }

    static Plan answer(byte[] reply) {
        return alone(then -> then.accept(reply));
    }
}
