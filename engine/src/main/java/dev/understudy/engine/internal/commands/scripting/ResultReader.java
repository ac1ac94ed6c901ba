package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.core.Stats;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.lua.LuaStack;
import dev.understudy.engine.internal.lua.LuaType;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the Lua value that a script returns into a reply. */
final class ResultReader {
    static final Reply.Err TOO_DEEP = new Reply.Err("ERR reached lua stack limit");

    private static final Pattern OUTER_LINE_BREAKS = Pattern.compile("^[\r\n]++|(?<![\r\n])[\r\n]++\\z");
    private static final int BYTES_PER_REPLY = 32;
    private static final int FORMAT_LENGTH = 3;

    private final LuaStack stack;
    private final Protocol scriptProtocol;
    private final Stats stats;
    private final Config config;

    /** A small table can hold itself, or one string many times over, and so stand for a reply of any size. */
    private long room;

    ResultReader(LuaStack stack, Protocol scriptProtocol, Server server) {
        this.config = server.config();
        this.stack = stack;
        this.scriptProtocol = scriptProtocol;
        this.stats = server.stats();
        this.room = stack.memoryLimit();
    }

    static Reply.Err error(String text) {
        return RespEncoder.onOneLine(new Reply.Err(withoutOuterLineBreaks(text)));
    }

    static String withoutOuterLineBreaks(String text) {
        return OUTER_LINE_BREAKS.matcher(text).replaceAll("");
    }

    /** Pops the top value. */
    Reply read() {
        int index = stack.top();
        spend(BYTES_PER_REPLY);
        Reply reply = switch (stack.type(index)) {
            case STRING -> Reply.bulk(bytes());
            case NUMBER -> Reply.integer(stack.toInteger(index));
            case BOOLEAN -> bool(stack.toBoolean(index));
            case TABLE -> stack.reserve(4) ? table(index) : TOO_DEEP;
            default -> Reply.Nil.BULK;
        };
        stack.setTop(index - 1);
        return reply;
    }

    private Reply bool(boolean value) {
        if (scriptProtocol == Protocol.RESP3) {
            return new Reply.Bool(value);
        }
        return value ? Reply.integer(1) : Reply.Nil.BULK;
    }

    private Reply table(int table) {
        if (!stack.mayHaveFields(table)) {
            return list(table);
        } else if (has(table, "err", LuaType.STRING)) {
            Reply.Err error = error(cString());
            if (has(table, RedisApi.COUNTED, LuaType.BOOLEAN)) {
                stats.alreadyCounted(error);
            }
            return error;
        } else if (has(table, "ok", LuaType.STRING)) {
            return new Reply.Status(onOneLine(cString()));
        } else if (has(table, "double", LuaType.NUMBER)) {
            double number = stack.toNumber(-1);
            return new Reply.Real(
                    config.has(Feature.SHORTEST_DOUBLES)
                            ? Doubles.formatShort(Double.isNaN(number) ? Double.NaN : number)
                            : Doubles.format(number));
        } else if (has(table, "big_number", LuaType.STRING)) {
            return new Reply.BigInt(onOneLine(Ascii.text(bytes())));
        }
        Reply verbatim = verbatim(table);
        if (verbatim != null) {
            return verbatim;
        } else if (has(table, "map", LuaType.TABLE)) {
            return new Reply.Map(entries(true));
        } else if (has(table, "set", LuaType.TABLE)) {
            return new Reply.Set(entries(false));
        }
        return list(table);
    }

    private Reply list(int table) {
        List<Reply> elements = new ArrayList<>();
        while (stack.pushElement(table, elements.size() + 1) != LuaType.NIL) {
            elements.add(read());
        }
        return new Reply.Array(elements);
    }

    private @Nullable Reply verbatim(int table) {
        int fields = table + 1;
        if (has(table, "verbatim_string", LuaType.TABLE) && has(fields, "format", LuaType.STRING)) {
            String format = (cString() + " ".repeat(FORMAT_LENGTH)).substring(0, FORMAT_LENGTH);
            if (has(fields, "string", LuaType.STRING)) {
                return new Reply.Verbatim(format, Ascii.text(bytes()));
            }
        }
        stack.setTop(table);
        return null;
    }

    /** The keys of the table on top, each with its value if asked. */
    private List<Reply> entries(boolean withValues) {
        int table = stack.top();
        List<Reply> entries = new ArrayList<>();
        stack.pushNil();
        while (stack.next(table)) {
            stack.pushCopy(-2);
            entries.add(read());
            if (withValues) {
                entries.add(read());
            } else {
                stack.pop(1);
            }
        }
        return entries;
    }

    /** Leaves the field on the stack if it has this type. */
    private boolean has(int table, String field, LuaType type) {
        boolean found = stack.pushField(table, field) == type;
        if (!found) {
            stack.pop(1);
        }
        return found;
    }

    private byte[] bytes() {
        byte[] bytes = stack.toBytes(-1);
        spend(bytes.length);
        return bytes;
    }

    private String cString() {
        String text = stack.toText(-1);
        spend(text.length());
        return text;
    }

    private void spend(int bytes) {
        room -= bytes;
        if (room < 0) {
            throw new CommandException("OOM the script's reply is larger than 'lua-memory-limit'");
        }
    }

    private static String onOneLine(String text) {
        return text.replace('\r', ' ').replace('\n', ' ');
    }
}
