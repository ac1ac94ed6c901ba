package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.internal.Ascii;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.List;
import party.iroiro.luajava.lua51.Lua51Consts;
import party.iroiro.luajava.lua51.Lua51Natives;

/**
 * The stack of one Lua thread, with the indexes of Lua's C API.
 *
 * <p>Lua raises an error with {@code longjmp}, which would tear through the JVM's frames. So this class offers only
 * operations that cannot raise one: tables are read and written raw, and code runs under {@code lua_pcall}.
 */
public final class LuaStack {
    /** The most that an operation here pushes for its own use. */
    private static final int SCRATCH_SLOTS = 3;

    private static final int SHORT_STRING = 64;
    private static final int SHORT_TABLE = 6;
    private static final byte[] LITERAL_START = Ascii.bytes("return'");

    private final LuaState state;
    private final Lua51Natives lua;
    private final long thread;

    LuaStack(LuaState state, Lua51Natives lua, long thread) {
        this.state = state;
        this.lua = lua;
        this.thread = thread;
    }

    public int top() {
        return lua.lua_gettop(thread);
    }

    public void setTop(int index) {
        lua.lua_settop(thread, index);
    }

    public void pop(int count) {
        setTop(-count - 1);
    }

    /** Makes room for more values, unless the stack would pass Lua's limit of 8,000. A call starts with room for 20. */
    public boolean reserve(int slots) {
        return lua.lua_checkstack(thread, slots + SCRATCH_SLOTS) != 0;
    }

    /** Moves the top value down to this index. */
    public void insert(int index) {
        lua.lua_insert(thread, index);
    }

    public LuaType type(int index) {
        return LuaType.of(lua.lua_type(thread, index));
    }

    /** Whether it is a number, or a string that spells one. */
    public boolean isNumeric(int index) {
        return lua.lua_isnumber(thread, index) != 0;
    }

    /** Whether it is a string or a number. */
    public boolean isText(int index) {
        return lua.lua_isstring(thread, index) != 0;
    }

    public boolean toBoolean(int index) {
        return lua.lua_toboolean(thread, index) != 0;
    }

    /** 0 unless it {@link #isNumeric}. */
    public double toNumber(int index) {
        return lua.lua_tonumber(thread, index);
    }

    /** The number cut to an integer as x86 does it: one that does not fit gives the lowest. */
    public long toInteger(int index) {
        double number = toNumber(index);
        return number < 0x1p63 ? (long) number : Long.MIN_VALUE;
    }

    /** Empty unless it {@link #isText}. A number becomes a string in its slot, which would confuse {@link #next}. */
    public byte[] toBytes(int index) {
        // JNI makes a String faster than a buffer, but only ASCII comes through it unchanged.
        long length = lua.lua_objlen(thread, index);
        if (length <= SHORT_STRING) {
            String text = lua.lua_tostring(thread, index);
            if (text != null && text.length() == length && isPlainAscii(text)) {
                return Ascii.bytes(text);
            }
        }
        ByteBuffer view = (ByteBuffer) lua.luaJ_todirectbuffer(thread, index);
        if (view == null) {
            return new byte[0];
        }
        byte[] bytes = new byte[view.remaining()];
        view.get(bytes);
        return bytes;
    }

    /** As C code sees it: up to its first NUL. */
    public String toText(int index) {
        return Ascii.text(Bytes.upToNul(toBytes(index)));
    }

    public void pushNil() {
        lua.lua_pushnil(thread);
    }

    public void push(boolean value) {
        lua.lua_pushboolean(thread, value ? 1 : 0);
    }

    public void push(double value) {
        lua.lua_pushnumber(thread, value);
    }

    public void push(String text) {
        push(Ascii.bytes(text));
    }

    /** JNI passes strings in modified UTF-8, so all but plain ASCII has to go in as a literal for Lua to compile. */
    public void push(byte[] bytes) {
        state.requireRunning();
        if (isPlainAscii(bytes)) {
            lua.lua_pushstring(thread, Ascii.text(bytes));
        } else if (!load(literal(bytes), "=literal") || !call(0, 1, 0)) {
            throw LuaError.topOfStack();
        }
    }

    public void push(JavaFunction function) {
        lua.luaJ_pushfunction(thread, state.bridge(function));
    }

    public void pushCopy(int index) {
        lua.lua_pushvalue(thread, index);
    }

    public void pushTable() {
        state.requireRunning();
        lua.lua_createtable(thread, 0, 0);
    }

    /** Pushes a table that holds these strings from index 1. */
    public void pushList(List<byte[]> strings) {
        lua.lua_createtable(thread, strings.size(), 0);
        for (int i = 0; i < strings.size(); i++) {
            push(strings.get(i));
            setElement(i + 1);
        }
    }

    /** Pushes the null pointer, which is {@code cjson.null}. */
    void pushNull() {
        lua.lua_pushlightuserdata(thread, 0);
    }

    /** Pushes a field of the table at this index, which counts from the bottom, and returns its type. */
    public LuaType pushField(int table, String name) {
        pushName(name);
        lua.lua_rawget(thread, table);
        return type(-1);
    }

    public LuaType pushElement(int table, int position) {
        lua.lua_rawgeti(thread, table, position);
        return type(-1);
    }

    /** Pops a value into the table below it. */
    public void setField(String name) {
        pushName(name);
        insert(-2);
        lua.lua_rawset(thread, -3);
    }

    public void setElement(int position) {
        lua.lua_rawseti(thread, -2, position);
    }

    /** Pops a value and the key below it into the table below them. */
    public void setEntry() {
        LuaType key = type(-2);
        if (key == LuaType.NIL || (key == LuaType.NUMBER && Double.isNaN(toNumber(-2)))) {
            throw LuaError.plain("table index is " + (key == LuaType.NIL ? "nil" : "NaN"));
        }
        lua.lua_rawset(thread, -3);
    }

    /** Puts a function in the table on top. */
    public void define(String name, JavaFunction function) {
        push(function);
        setField(name);
    }

    public void define(String name, String constant) {
        push(constant);
        setField(name);
    }

    public void define(String name, int constant) {
        push(constant);
        setField(name);
    }

    /** Pops a key, nil at first, and pushes the table's next key and value if there are any. */
    public boolean next(int table) {
        return lua.lua_next(thread, table) != 0;
    }

    /**
     * False only if the table at this index, which counts from the bottom, has no string as a key. A long one is not
     * searched.
     */
    public boolean mayHaveFields(int table) {
        pushNil();
        for (int entries = 0; next(table); entries++) {
            if (entries == SHORT_TABLE || type(-2) == LuaType.STRING) {
                pop(2);
                return true;
            }
            pop(1);
        }
        return false;
    }

    /** Pops a value and keeps it from the collector until {@link #release}. Returns the handle. */
    public int retain() {
        return lua.luaL_ref(thread, Lua51Consts.LUA_REGISTRYINDEX);
    }

    public void pushRetained(int handle) {
        lua.lua_rawgeti(thread, Lua51Consts.LUA_REGISTRYINDEX, handle);
    }

    public void release(int handle) {
        lua.luaL_unref(thread, Lua51Consts.LUA_REGISTRYINDEX, handle);
    }

    /** The most bytes that Java code may build out of a script's values at once. */
    public long memoryLimit() {
        return state.memoryLimit();
    }

    /** Pushes the compiled chunk, or else the error message. */
    boolean load(byte[] chunk, String name) {
        return load(ByteBufAllocator.DEFAULT.directBuffer(chunk.length + 1).writeBytes(chunk), name);
    }

    /** Calls the function below the arguments. Replaces them all with its results, or else with the error. */
    boolean call(int arguments, int results, int errorHandler) {
        return state.inLua(() -> lua.lua_pcall(thread, arguments, results, errorHandler) == 0);
    }

    /** Pushes a userdata that nothing can be done with, but for being collected. */
    void pushUserdata() {
        lua.lua_newuserdata(thread, 0);
    }

    /** Pushes such as {@code user_script:3: } for the caller of the running function. */
    void pushCallerLocation() {
        lua.luaL_where(thread, 1);
    }

    void pushMetatable(int index) {
        if (lua.lua_getmetatable(thread, index) == 0) {
            pushNil();
        }
    }

    /** Pops a table and makes it the metatable of the value below. */
    void setMetatable() {
        lua.lua_setmetatable(thread, -2);
    }

    int collector(int option, int value) {
        return lua.lua_gc(thread, option, value);
    }

    /** Field names are few and all ours. Fetching one that is retained is cheaper than passing it through JNI. */
    private void pushName(String name) {
        Integer handle = state.names().get(name);
        if (handle == null) {
            lua.lua_pushstring(thread, name);
            handle = retain();
            state.names().put(name, handle);
        }
        pushRetained(handle);
    }

    private boolean load(ByteBuf chunk, String name) {
        try {
            return lua.luaJ_loadbuffer(thread, chunk.nioBuffer(0, chunk.capacity()), chunk.readableBytes(), name) == 0;
        } finally {
            chunk.release();
        }
    }

    private static boolean isPlainAscii(byte[] bytes) {
        for (byte b : bytes) {
            if (b <= 0) {
                return false;
            }
        }
        return true;
    }

    private static boolean isPlainAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    private static ByteBuf literal(byte[] bytes) {
        ByteBuf chunk = ByteBufAllocator.DEFAULT.directBuffer(bytes.length + bytes.length / 32 + 16);
        chunk.writeBytes(LITERAL_START);
        int copied = 0;
        for (int i = 0; i < bytes.length; i++) {
            byte b = bytes[i];
            if (b == '\'' || b == '\\' || b == '\n' || b == '\r') {
                chunk.writeBytes(bytes, copied, i - copied).writeByte('\\');
                chunk.writeByte(b == '\n' ? 'n' : b == '\r' ? 'r' : b);
                copied = i + 1;
            }
        }
        return chunk.writeBytes(bytes, copied, bytes.length - copied).writeByte('\'');
    }
}
