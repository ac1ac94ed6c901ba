package dev.understudy.engine.internal.lua;

/** The type of a Lua value. */
public enum LuaType {
    NONE("no value"),
    NIL("nil"),
    BOOLEAN("boolean"),
    LIGHT_USERDATA("userdata"),
    NUMBER("number"),
    STRING("string"),
    TABLE("table"),
    FUNCTION("function"),
    USERDATA("userdata"),
    THREAD("thread");

    /** In the order of Lua's codes, which start at -1. */
    private static final LuaType[] BY_CODE = values();

    private final String label;

    LuaType(String label) {
        this.label = label;
    }

    static LuaType of(int code) {
        return BY_CODE[code + 1];
    }

    /** Its name in error messages. */
    String label() {
        return label;
    }
}
