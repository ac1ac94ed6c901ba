package dev.understudy.engine.internal.lua;

import java.util.HexFormat;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;

/** The {@code bit} library: operations on signed 32-bit integers, as in LuaBitOp. */
final class BitLibrary {
    /** Adding this rounds a double to an integer, and leaves that in the low bits of its representation. */
    private static final double ROUNDING_BIAS = 0x1.8p52;

    private static final int HEX_DIGITS = 8;

    private BitLibrary() {}

    static void push(LuaStack stack) {
        stack.pushTable();
        stack.define("tobit", unary(IntUnaryOperator.identity()));
        stack.define("bnot", unary(x -> ~x));
        stack.define("bswap", unary(Integer::reverseBytes));
        stack.define("band", folding((x, y) -> x & y));
        stack.define("bor", folding((x, y) -> x | y));
        stack.define("bxor", folding((x, y) -> x ^ y));
        stack.define("lshift", binary((x, n) -> x << n));
        stack.define("rshift", binary((x, n) -> x >>> n));
        stack.define("arshift", binary((x, n) -> x >> n));
        stack.define("rol", binary(Integer::rotateLeft));
        stack.define("ror", binary(Integer::rotateRight));
        stack.define("tohex", BitLibrary::tohex);
    }

    private static JavaFunction unary(IntUnaryOperator operator) {
        return stack -> result(stack, operator.applyAsInt(operand(stack, 1)));
    }

    private static JavaFunction binary(IntBinaryOperator operator) {
        return stack -> result(stack, operator.applyAsInt(operand(stack, 1), operand(stack, 2)));
    }

    private static JavaFunction folding(IntBinaryOperator operator) {
        return stack -> {
            int value = operand(stack, 1);
            for (int position = stack.top(); position > 1; position--) {
                value = operator.applyAsInt(value, operand(stack, position));
            }
            return result(stack, value);
        };
    }

    /** bit.tohex(x [, digits]), in upper case if digits is negative. */
    private static int tohex(LuaStack stack) {
        int value = operand(stack, 1);
        long digits = stack.top() < 2 ? HEX_DIGITS : operand(stack, 2);
        HexFormat format = digits < 0 ? HexFormat.of().withUpperCase() : HexFormat.of();
        stack.push(format.toHexDigits(value, (int) Math.min(Math.abs(digits), HEX_DIGITS)));
        return 1;
    }

    private static int operand(LuaStack stack, int position) {
        return (int) Double.doubleToRawLongBits(LuaArguments.number(stack, position) + ROUNDING_BIAS);
    }

    private static int result(LuaStack stack, int value) {
        stack.push(value);
        return 1;
    }
}
