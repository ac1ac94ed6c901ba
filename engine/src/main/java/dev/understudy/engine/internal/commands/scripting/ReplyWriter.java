package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.lua.LuaStack;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.List;

/** Turns a command's reply into the Lua value that a script sees. */
final class ReplyWriter {
    private ReplyWriter() {}

    /** Pushes a reply that is already in the script's protocol. */
    static void push(LuaStack stack, Reply reply) {
        if (reply instanceof Reply.Bulk bulk) {
            stack.push(bulk.bytes());
        } else if (reply instanceof Reply.Int integer) {
            stack.push((double) integer.value());
        } else if (reply instanceof Reply.Status status) {
            pushWrapped(stack, "ok", () -> stack.push(status.text()));
        } else if (reply instanceof Reply.Aggregate aggregate) {
            pushAggregate(stack, aggregate);
        } else if (reply instanceof Reply.Err error) {
            pushError(stack, RespEncoder.onOneLine(error).text());
            stack.push(true);
            stack.setField(RedisApi.COUNTED);
        } else if (reply instanceof Reply.Real real) {
            pushWrapped(stack, "double", () -> stack.push(Doubles.parseLeniently(Ascii.bytes(real.text()), 0)));
        } else if (reply instanceof Reply.Verbatim verbatim) {
            pushWrapped(stack, "verbatim_string", () -> {
                stack.pushTable();
                stack.define("string", verbatim.text());
                stack.define("format", verbatim.format());
            });
        } else if (reply == Reply.Nil.RESP3) {
            stack.pushNil();
        } else if (reply instanceof Reply.Nil) {
            stack.push(false);
        } else {
            throw new IllegalArgumentException("no command that a script can run gives " + reply);
        }
    }

    static void pushError(LuaStack stack, String text) {
        pushWrapped(stack, "err", () -> stack.push(text));
    }

    private static void pushAggregate(LuaStack stack, Reply.Aggregate aggregate) {
        if (!stack.reserve(4)) {
            throw RedisApi.error(stack, ResultReader.TOO_DEEP.text());
        }
        List<Reply> elements = aggregate.elements();
        if (aggregate instanceof Reply.Map) {
            pushWrapped(stack, "map", () -> pushMap(stack, elements));
        } else if (aggregate instanceof Reply.Set) {
            pushWrapped(stack, "set", () -> pushSet(stack, elements));
        } else {
            stack.pushTable();
            for (int i = 0; i < elements.size(); i++) {
                push(stack, elements.get(i));
                stack.setElement(i + 1);
            }
        }
    }

    private static void pushMap(LuaStack stack, List<Reply> keysAndValues) {
        stack.pushTable();
        for (int i = 0; i < keysAndValues.size(); i += 2) {
            push(stack, keysAndValues.get(i));
            push(stack, keysAndValues.get(i + 1));
            stack.setEntry();
        }
    }

    private static void pushSet(LuaStack stack, List<Reply> members) {
        stack.pushTable();
        for (Reply member : members) {
            push(stack, member);
            stack.push(true);
            stack.setEntry();
        }
    }

    /** A type that Lua lacks is a table with a single field, whose name says the type. */
    private static void pushWrapped(LuaStack stack, String field, Runnable pushValue) {
        stack.pushTable();
        pushValue.run();
        stack.setField(field);
    }
}
