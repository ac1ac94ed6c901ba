package dev.understudy.engine.internal.lua;

import dev.understudy.engine.internal.data.ByteReader;
import dev.understudy.engine.internal.data.MalformedException;

/** The {@code cmsgpack} library, as lua-cmsgpack 0.4.0: MessagePack without its binary and extension types. */
final class MessagePackLibrary {
    private static final int NO_MORE_INPUT = -1;

    private MessagePackLibrary() {}

    static void push(LuaStack stack) {
        stack.pushTable();
        stack.define("pack", MessagePackLibrary::pack);
        stack.define("unpack", MessagePackLibrary::unpack);
        stack.define("unpack_one", MessagePackLibrary::unpackOne);
        stack.define("unpack_limit", MessagePackLibrary::unpackLimit);
        stack.define("_NAME", "cmsgpack");
        stack.define("_VERSION", "lua-cmsgpack 0.4.0");
    }

    /** cmsgpack.pack(value, ...) */
    private static int pack(LuaStack stack) {
        int count = stack.top();
        if (count == 0) {
            throw LuaError.badArgument(0, "MessagePack pack needs input.");
        } else if (!stack.reserve(count)) {
            throw LuaError.badArgument(0, "Too many arguments for MessagePack pack.");
        }
        stack.push(new MessagePackWriter(stack).write(count));
        return 1;
    }

    /** cmsgpack.unpack(bytes) */
    private static int unpack(LuaStack stack) {
        return unpack(stack, 0, 0);
    }

    /** cmsgpack.unpack_one(bytes [, offset]) */
    private static int unpackOne(LuaStack stack) {
        return unpack(stack, 1, (int) LuaArguments.integer(stack, 2, 0));
    }

    /** cmsgpack.unpack_limit(bytes, limit [, offset]) */
    private static int unpackLimit(LuaStack stack) {
        return unpack(stack, (int) LuaArguments.integer(stack, 2), (int) LuaArguments.integer(stack, 3, 0));
    }

    /** With neither limit nor offset it returns all the values. Otherwise the offset to go on from comes first. */
    private static int unpack(LuaStack stack, int limit, int offset) {
        byte[] bytes = LuaArguments.bytes(stack, 1);
        if (offset < 0 || limit < 0) {
            // Redis prints the input's length in place of the limit.
            throw LuaError.located(
                    "Invalid request to unpack with offset of " + offset + " and limit of " + bytes.length + ".");
        } else if (offset > bytes.length) {
            throw LuaError.located("Start offset " + offset + " greater than input length " + bytes.length + ".");
        }
        boolean all = limit == 0 && offset == 0;
        ByteReader input = new ByteReader(bytes);
        input.skip(offset);
        MessagePackReader reader = new MessagePackReader(stack, input);
        stack.setTop(0);
        try {
            for (int count = 0; input.remaining() > 0 && (all || count < limit); count++) {
                reader.read();
            }
        } catch (MalformedException e) {
            throw LuaError.located("Missing bytes in input.");
        }
        if (!all) {
            stack.push(input.remaining() > 0 ? input.position() : NO_MORE_INPUT);
            stack.insert(1);
        }
        return stack.top();
    }
}
