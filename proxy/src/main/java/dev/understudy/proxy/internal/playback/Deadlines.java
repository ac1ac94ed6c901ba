package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import java.time.InstantSource;

/** Moves a deadline that is given as a Unix time by the age of the recording, so that its key lives as long as it did. */
final class Deadlines {
    /** Nobody waits for a later one, and moving it could overflow. */
    private static final long LATEST_MILLIS = 1L << 50;

    private final InstantSource clock;

    /** In whole seconds. It only grows, so deadlines keep their order, and stays while the replay outruns the recording. */
    private long shift;

    Deadlines(InstantSource clock) {
        this.clock = clock;
    }

    /** Changes the command. A deadline that had already passed when it was recorded stays so. */
    void move(byte[][] command, Traits traits, long recordedMicros) {
        ExpiryArgument.Time deadline = ExpiryArgument.askedBy(command, traits);
        long recorded = recordedMicros / 1000;
        if (deadline != null
                && deadline.absolute()
                && deadline.millis() > recorded
                && deadline.millis() < LATEST_MILLIS) {
            shift = Math.max(shift, -Math.floorDiv(recorded - clock.millis(), 1000));
            long given = Arguments.integer(command, deadline.position(), 0);
            command[deadline.position()] = Ascii.bytes(given + (given == deadline.millis() ? 1000 * shift : shift));
        }
    }
}
