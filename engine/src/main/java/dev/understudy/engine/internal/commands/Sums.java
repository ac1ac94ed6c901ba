package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.data.LongDouble;
import dev.understudy.resp.internal.Ascii;

/** Addition for counters, with Redis's errors where the sum does not fit. */
public final class Sums {
    private Sums() {}

    public static long of(long value, long increment) {
        try {
            return Math.addExact(value, increment);
        } catch (ArithmeticException e) {
            throw new CommandException("ERR increment or decrement would overflow");
        }
    }

    /** The sum as it is stored and replied. */
    public static byte[] of(LongDouble value, LongDouble increment) {
        LongDouble sum = value.plus(increment);
        if (!sum.isFinite()) {
            throw new CommandException("ERR increment would produce NaN or Infinity");
        }
        return Ascii.bytes(sum.toString());
    }
}
