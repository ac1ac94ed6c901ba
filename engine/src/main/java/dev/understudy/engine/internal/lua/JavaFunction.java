package dev.understudy.engine.internal.lua;

/** A function that scripts can call. It fails by throwing {@link LuaError}. */
public interface JavaFunction {
    /** Finds its arguments on the stack from index 1, pushes its results and returns their number. */
    int call(LuaStack stack);
}
