package dev.understudy.engine.internal.lua;

/** Reads the arguments of a library function, with the errors that Lua's own functions give. */
final class LuaArguments {
    private LuaArguments() {}

    static double number(LuaStack stack, int position) {
        double number = stack.toNumber(position);
        if (number == 0 && !stack.isNumeric(position)) {
            throw wrongType(stack, position, "number");
        }
        return number;
    }

    static long integer(LuaStack stack, int position) {
        number(stack, position);
        return stack.toInteger(position);
    }

    static long integer(LuaStack stack, int position, long fallback) {
        return isAbsent(stack, position) ? fallback : integer(stack, position);
    }

    static byte[] bytes(LuaStack stack, int position) {
        requireText(stack, position);
        return stack.toBytes(position);
    }

    static String text(LuaStack stack, int position) {
        requireText(stack, position);
        return stack.toText(position);
    }

    static boolean isAbsent(LuaStack stack, int position) {
        LuaType type = stack.type(position);
        return type == LuaType.NONE || type == LuaType.NIL;
    }

    static void require(boolean condition, int position, String message) {
        if (!condition) {
            throw LuaError.badArgument(position, message);
        }
    }

    private static void requireText(LuaStack stack, int position) {
        if (!stack.isText(position)) {
            throw wrongType(stack, position, "string");
        }
    }

    private static LuaError wrongType(LuaStack stack, int position, String expected) {
        return LuaError.badArgument(
                position, expected + " expected, got " + stack.type(position).label());
    }
}
