package dev.understudy.engine.internal.lua;

/**
 * {@code math.random} on POSIX's 48-bit generator, which Redis uses so that a seed gives the same numbers everywhere.
 * The sequence goes on from one script to the next.
 */
public final class Rand48 {
    private static final long MULTIPLIER = 0x5DEECE66DL;
    private static final long INCREMENT = 0xB;
    private static final long MASK = (1L << 48) - 1;
    private static final int LOW_SEED_BITS = 0x330E;

    private long state = 0x1234ABCD330EL;

    void pushLibrary(LuaStack stack) {
        stack.pushTable();
        stack.define("random", this::random);
        stack.define("randomseed", this::randomseed);
    }

    /** math.random([[low,] high]) */
    private int random(LuaStack stack) {
        state = (state * MULTIPLIER + INCREMENT) & MASK;
        double fraction = (double) ((state >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
        int count = stack.top();
        if (count > 2) {
            throw LuaError.located("wrong number of arguments");
        } else if (count == 0) {
            stack.push(fraction);
            return 1;
        }
        int low = count == 2 ? (int) LuaArguments.integer(stack, 1) : 1;
        int high = (int) LuaArguments.integer(stack, count);
        LuaArguments.require(low <= high, count, "interval is empty");
        stack.push(Math.floor(fraction * (high - low + 1)) + low);
        return 1;
    }

    /** math.randomseed(seed) */
    private int randomseed(LuaStack stack) {
        state = (LuaArguments.integer(stack, 1) << 16 | LOW_SEED_BITS) & MASK;
        return 0;
    }
}
