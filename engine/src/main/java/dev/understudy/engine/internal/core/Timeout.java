package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.data.LongDouble;
import java.math.BigInteger;
import java.math.RoundingMode;

/** Reads the timeout of a blocking command as a deadline, in milliseconds of the epoch. */
public final class Timeout {
    public static final long NEVER = Long.MAX_VALUE;

    private Timeout() {}

    /** From seconds with a fraction, rounded up so that a very short wait does not become an endless one. */
    public static long fromSeconds(Call call, int index) {
        LongDouble seconds = Call.longDouble(call.arg(index), "ERR timeout is not a float or out of range");
        LongDouble millis = seconds.times(1000);
        BigInteger whole = millis.exact().setScale(0, RoundingMode.CEILING).toBigInteger();
        // In Redis 7.0 a value beyond 64 bits converts to the most negative one.
        return deadline(call, millis.isFinite() && whole.bitLength() < Long.SIZE ? whole.longValue() : Long.MIN_VALUE);
    }

    public static long fromMillis(Call call, int index) {
        return deadline(call, call.integer(index, "ERR timeout is not an integer or out of range"));
    }

    private static long deadline(Call call, long millis) {
        if (millis < 0) {
            throw new CommandException("ERR timeout is negative");
        }
        return millis == 0 || millis > NEVER - call.now() ? NEVER : call.now() + millis;
    }
}
