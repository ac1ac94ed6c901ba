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
            pushWrapped(stack, "map", () -> pushEntries(stack, elements, true));
        } else if (aggregate instanceof Reply.Set) {
            pushWrapped(stack, "set", () -> pushEntries(stack, elements, false));
        } else {
            stack.pushTable();
            for (int i = 0; i < elements.size(); i++) {
                push(stack, elements.get(i));
                stack.setElement(i + 1);
            }
        }
    }

    /** A set's members are keys whose value is true. */
    private static void pushEntries(LuaStack stack, List<Reply> elements, boolean withValues) {
        stack.pushTable();
        for (int i = 0; i < elements.size(); i += withValues ? 2 : 1) {
            push(stack, elements.get(i));
            if (withValues) {
                push(stack, elements.get(i + 1));
            } else {
                stack.push(true);
            }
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
