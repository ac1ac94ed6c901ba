package dev.understudy.engine.internal.lua;

import java.util.Locale;

/** The type of a Lua value. */
public enum LuaType {
    NONE,
    NIL,
    BOOLEAN,
    LIGHT_USERDATA,
    NUMBER,
    STRING,
    TABLE,
    FUNCTION,
    USERDATA,
    THREAD;

    /** In the order of Lua's codes, which start at -1. */
    private static final LuaType[] BY_CODE = values();

    static LuaType of(int code) {
        return BY_CODE[code + 1];
    }

    /** Its name in error messages. */
    String label() {
        return this == NONE ? "no value" : this == LIGHT_USERDATA ? "userdata" : name().toLowerCase(Locale.ROOT);
    }
}
