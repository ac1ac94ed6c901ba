package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.Doubles;
import java.util.HexFormat;

/** Writes the Lua value on top of the stack as JSON. */
final class JsonWriter {
    static final String ESCAPED = "\"\\/\b\f\n\r\t";
    static final String ESCAPE_LETTERS = "\"\\/bfnrt";
    private static final int DELETE = 0x7f;

    private final JsonLibrary settings;
    private final LuaStack stack;
    private final LuaBuffer out;

    JsonWriter(JsonLibrary settings, LuaStack stack) {
        this.settings = settings;
        this.stack = stack;
        this.out = new LuaBuffer(stack);
    }

    byte[] write() {
        value(0);
        return out.toBytes();
    }

    /** Writes and pops the top value, which is inside this many tables. */
    private void value(int depth) {
        LuaType type = stack.type(-1);
        switch (type) {
            case STRING -> string(stack.toBytes(-1));
            case NUMBER -> number(stack.toNumber(-1));
            case BOOLEAN -> out.add(Boolean.toString(stack.toBoolean(-1)));
            case NIL, LIGHT_USERDATA -> out.add("null");
            case TABLE -> table(stack.top(), depth + 1);
            default -> throw cannotSerialise(type, "type not supported");
        }
        stack.pop(1);
    }

    private void table(int table, int depth) {
        if (depth > settings.encodeDepth.value() || !stack.reserve(3)) {
            throw LuaError.located("Cannot serialise, excessive nesting (" + depth + ")");
        }
        int length = arrayLength(table);
        if (length == 0) {
            object(table, depth);
            return;
        }
        for (int i = 0; i < length; i++) {
            out.add(i == 0 ? '[' : ',');
            stack.pushElement(table, i + 1);
            value(depth);
        }
        out.add(']');
    }

    private void object(int table, int depth) {
        out.add('{');
        stack.pushNil();
        for (boolean first = true; stack.next(table); first = false) {
            if (!first) {
                out.add(',');
            }
            key(stack.type(-2));
            out.add(':');
            value(depth);
        }
        out.add('}');
    }

    private void key(LuaType type) {
        if (type == LuaType.STRING) {
            string(stack.toBytes(-2));
        } else if (type == LuaType.NUMBER) {
            out.add('"');
            number(stack.toNumber(-2));
            out.add('"');
        } else {
            throw cannotSerialise(type, "table key must be a number or string");
        }
    }

    /** The length of a table as an array, or 0 if it is to be written as an object. */
    private int arrayLength(int table) {
        int entries = 0;
        int length = 0;
        for (stack.pushNil(); stack.next(table); entries++) {
            stack.pop(1);
            double key = stack.type(-1) == LuaType.NUMBER ? stack.toNumber(-1) : 0;
            if (key < 1 || key != Math.rint(key)) {
                stack.pop(1);
                return 0;
            }
            // In Redis an index beyond 32 bits counts for nothing, and nor do those that came before it.
            length = key > Integer.MAX_VALUE ? 0 : Math.max(length, (int) key);
        }
        if (!isExcessivelySparse(length, entries)) {
            return length;
        } else if (settings.sparseAsObject.value() == JsonLibrary.Option.ON) {
            return 0;
        }
        throw cannotSerialise(LuaType.TABLE, "excessively sparse array");
    }

    /** The rule of {@code encode_sparse_array}, where a ratio of 0 allows any gaps. The product wraps, as in Redis. */
    private boolean isExcessivelySparse(int length, int entries) {
        int ratio = settings.sparseRatio.value();
        return ratio > 0 && length > Math.max(settings.sparseSafe.value(), entries * ratio);
    }

    private void number(double number) {
        int invalid = settings.encodeInvalidNumbers.value();
        if (Double.isFinite(number) || invalid == JsonLibrary.Option.ON) {
            out.add(Doubles.format(number, settings.precision.value()));
        } else if (invalid == JsonLibrary.Option.OFF) {
            throw cannotSerialise(LuaType.NUMBER, "must not be NaN or Inf");
        } else {
            out.add("null");
        }
    }

    private void string(byte[] bytes) {
        out.add('"');
        for (byte b : bytes) {
            int escape = ESCAPED.indexOf(b);
            if (escape >= 0) {
                out.add('\\').add(ESCAPE_LETTERS.charAt(escape));
            } else if ((b >= 0 && b < ' ') || b == DELETE) {
                out.add("\\u00").add(HexFormat.of().toHexDigits(b));
            } else {
                out.add(b);
            }
        }
        out.add('"');
    }

    private static LuaError cannotSerialise(LuaType type, String reason) {
        return LuaError.located("Cannot serialise " + type.label() + ": " + reason);
    }
}
