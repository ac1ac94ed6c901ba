package dev.understudy.engine.internal.lua;

import java.util.Objects;

/** Thrown by Java code to raise an error in the script that called it. Each char of a message stands for one byte. */
public final class LuaError extends RuntimeException {
    static final int NO_ARGUMENT = -1;

    private static final long serialVersionUID = 1L;

    /** What the script gets. */
    enum Form {
        /** The message after the name and line of the script, as Lua's own functions give it. */
        LOCATED,
        /** The message as it is. */
        PLAIN,
        /** The value on top of the stack. */
        VALUE
    }

    private final Form form;
    private final int argument;

    private LuaError(Form form, int argument, String message) {
        super(message, null, false, false);
        this.form = form;
        this.argument = argument;
    }

    static LuaError located(String message) {
        return new LuaError(Form.LOCATED, NO_ARGUMENT, message);
    }

    static LuaError badArgument(int argument, String message) {
        return new LuaError(Form.LOCATED, argument, message);
    }

    static LuaError plain(String message) {
        return new LuaError(Form.PLAIN, NO_ARGUMENT, message);
    }

    /** Raises the value that is on top of the stack. */
    public static LuaError topOfStack() {
        return new LuaError(Form.VALUE, NO_ARGUMENT, "error value");
    }

    public String text() {
        return Objects.requireNonNull(getMessage());
    }

    Form form() {
        return form;
    }

    /** The position of the argument at fault, or {@link #NO_ARGUMENT}. */
    int argument() {
        return argument;
    }
}
