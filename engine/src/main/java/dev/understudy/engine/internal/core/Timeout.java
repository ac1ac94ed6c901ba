package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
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
        if (millis.isFinite() && whole.bitLength() < Long.SIZE) {
            return deadline(call, whole.longValue());
        }
        // In Redis 7.0 a value beyond 64 bits converts to the most negative one.
        boolean tooLate = call.arg(index)[0] != '-' && call.has(Feature.TIMEOUT_RANGE_CHECKED);
        return deadline(call, tooLate ? Long.MAX_VALUE : Long.MIN_VALUE);
    }

    public static long fromMillis(Call call, int index) {
        return deadline(call, call.integer(index, "ERR timeout is not an integer or out of range"));
    }

    private static long deadline(Call call, long millis) {
        if (millis < 0) {
            throw new CommandException("ERR timeout is negative");
        }
        if (millis > NEVER - call.now() && call.has(Feature.TIMEOUT_RANGE_CHECKED)) {
            throw new CommandException("ERR timeout is out of range");
        }
        return millis == 0 || millis > NEVER - call.now() ? NEVER : call.now() + millis;
    }
}
