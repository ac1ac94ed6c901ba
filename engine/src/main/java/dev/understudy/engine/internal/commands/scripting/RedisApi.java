package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.lua.LuaError;
import dev.understudy.engine.internal.lua.LuaStack;
import dev.understudy.engine.internal.lua.LuaType;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespEncoder;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The {@code redis} table of scripts. */
final class RedisApi {
    /** The field that marks an error table as coming from a command, whose failure has been counted. */
    static final String COUNTED = "ignore_error_stats_update";

    private static final System.Logger LOG = System.getLogger(RedisApi.class.getName());
    private static final List<String> LOG_LEVEL_NAMES =
            List.of("LOG_DEBUG", "LOG_VERBOSE", "LOG_NOTICE", "LOG_WARNING");
    private static final List<System.Logger.Level> LOG_LEVELS = List.of(
            System.Logger.Level.TRACE,
            System.Logger.Level.DEBUG,
            System.Logger.Level.INFO,
            System.Logger.Level.WARNING);
    private static final String BAD_ARGUMENTS = "ERR wrong number or type of arguments";
    private static final int REPL_ALL = 3;

    private final Server server;
    private final Supplier<ScriptRun> running;

    RedisApi(Server server, Supplier<ScriptRun> running) {
        this.server = server;
        this.running = running;
    }

    void push(LuaStack stack, ScriptKind kind) {
        pushBasics(stack, server.config().dialect());
        stack.define("call", caller -> call(caller, true));
        stack.define("pcall", caller -> call(caller, false));
        stack.define("setresp", this::setresp);
        stack.define("acl_check_cmd", this::aclCheckCmd);
        stack.define("sha1hex", RedisApi::sha1hex);
        stack.define("error_reply", RedisApi::errorReply);
        stack.define("status_reply", RedisApi::statusReply);
        stack.define("set_repl", this::setRepl);
        stack.define("REPL_NONE", 0);
        stack.define("REPL_AOF", 1);
        stack.define("REPL_SLAVE", 2);
        stack.define("REPL_REPLICA", 2);
        stack.define("REPL_ALL", REPL_ALL);
        if (kind == ScriptKind.SCRIPT) {
            // This is all that they do in Redis too, outside its debugger.
            stack.define("replicate_commands", caller -> answer(caller, true));
            stack.define("breakpoint", caller -> answer(caller, false));
            stack.define("debug", caller -> 0);
        }
    }

    /** Pushes the part of the table that a library can use while it is being loaded. */
    static void pushBasics(LuaStack stack, DialectSpec dialect) {
        stack.pushTable();
        stack.define("log", caller -> log(caller, dialect));
        LOG_LEVEL_NAMES.forEach(name -> stack.define(name, LOG_LEVEL_NAMES.indexOf(name)));
        defineVersion(stack, "REDIS", dialect.redisVersion());
        if (dialect.has(Feature.OWN_NAME)) {
            if (!dialect.has(Feature.RENAMED)) {
                stack.define("SERVER_NAME", dialect.server());
            }
            defineVersion(stack, dialect.server().toUpperCase(Locale.ROOT), dialect.version());
        }
    }

    /** Pops the table, and puts it among the globals that are below it. */
    static void install(LuaStack stack, DialectSpec dialect) {
        stack.setField("redis");
        if (dialect.has(Feature.BRANDLESS_SCRIPTING) || dialect.has(Feature.RENAMED)) {
            stack.pushField(stack.top(), "redis");
            stack.setField(dialect.has(Feature.RENAMED) ? dialect.server() : "server");
        }
    }

    /** Makes the error table that this API raises. */
    static LuaError error(LuaStack stack, String text) {
        stack.setTop(0);
        ReplyWriter.pushError(stack, text);
        return LuaError.topOfStack();
    }

    /** redis.call(command, argument, ...), and redis.pcall, which returns an error where the other raises it. */
    private int call(LuaStack stack, boolean raises) {
        byte[][] arguments;
        try {
            arguments = command(stack);
        } catch (LuaError e) {
            if (raises) {
                throw e;
            }
            return 1;
        }
        ScriptRun run = running.get();
        Reply reply = run.execute(arguments);
        stack.setTop(0);
        ReplyWriter.push(stack, RespEncoder.as(reply, run.protocol()));
        if (raises && reply instanceof Reply.Err) {
            throw LuaError.topOfStack();
        }
        return 1;
    }

    /** redis.setresp(2 | 3) */
    private int setresp(LuaStack stack) {
        if (stack.top() != 1) {
            throw wordedError(stack, "ERR redis.setresp() requires one argument.");
        }
        long version = stack.toInteger(1);
        if (version != 2 && version != 3) {
            throw error(stack, "ERR RESP version must be 2 or 3.");
        }
        running.get().setProtocol(version == 2 ? Protocol.RESP2 : Protocol.RESP3);
        return 0;
    }

    /** redis.acl_check_cmd(command, argument, ...) */
    private int aclCheckCmd(LuaStack stack) {
        byte[][] arguments = command(stack);
        Command command = server.commands().find(arguments);
        if (command == null && server.commands().reasonLeftOut(arguments) == null) {
            throw wordedError(stack, "ERR Invalid command passed to redis.acl_check_cmd()");
        }
        return answer(stack, command == null || running.get().mayRun(command, arguments));
    }

    /** redis.sha1hex(text) */
    private static int sha1hex(LuaStack stack) {
        if (stack.top() != 1) {
            throw error(stack, "ERR wrong number of arguments");
        }
        stack.push(Digest.sha1(stack.toBytes(1)));
        return 1;
    }

    /** redis.error_reply(text). A single word is taken for a message that lacks its code. */
    private static int errorReply(LuaStack stack) {
        String text = hasOneString(stack) ? stack.toText(1).replaceFirst("^-", "") : BAD_ARGUMENTS;
        int space = text.indexOf(' ');
        String code = space < 0 ? "ERR " : text.substring(0, space + 1);
        ReplyWriter.pushError(stack, code + ResultReader.withoutOuterLineBreaks(text.substring(space + 1)));
        return 1;
    }

    /** redis.status_reply(text) */
    private static int statusReply(LuaStack stack) {
        if (hasOneString(stack)) {
            stack.pushTable();
            stack.pushCopy(1);
            stack.setField("ok");
        } else {
            ReplyWriter.pushError(stack, BAD_ARGUMENTS);
        }
        return 1;
    }

    /** redis.set_repl(targets). There is neither a replica nor an append-only file to hold anything back from. */
    private int setRepl(LuaStack stack) {
        if (stack.top() != 1) {
            String wanted = server.config().has(Feature.SET_REPL_WANTS_ONE) ? "one argument." : "two arguments.";
            throw wordedError(stack, "ERR redis.set_repl() requires " + wanted);
        } else if ((stack.toInteger(1) & ~REPL_ALL) != 0) {
            throw error(stack, "ERR Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        }
        return 0;
    }

    /** redis.log(level, text, ...) */
    private static int log(LuaStack stack, DialectSpec dialect) {
        if (stack.top() < 2) {
            throw error(stack, Wording.in(dialect, "ERR redis.log() requires two arguments or more."));
        } else if (!stack.isNumeric(1)) {
            throw error(stack, "ERR First argument must be a number (log level).");
        }
        long level = stack.toInteger(1);
        if (level < 0 || level >= LOG_LEVELS.size()) {
            throw error(
                    stack, "ERR Invalid " + (dialect.has(Feature.LOG_LEVEL_SO_CALLED) ? "log" : "debug") + " level.");
        }
        LOG.log(
                LOG_LEVELS.get((int) level),
                () -> IntStream.rangeClosed(2, stack.top())
                        .filter(stack::isText)
                        .mapToObj(index -> CliQuoting.quote(stack.toBytes(index)))
                        .collect(Collectors.joining(" ")));
        return 0;
    }

    /** The arguments as a command. A number is written in full, where Lua's own text for it has only 14 digits. */
    private byte[][] command(LuaStack stack) {
        byte[][] arguments = new byte[stack.top()][];
        if (arguments.length == 0) {
            throw wordedError(stack, "ERR Please specify at least one argument for this redis lib call");
        }
        long size = 0;
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = switch (stack.type(i + 1)) {
                case STRING -> stack.toBytes(i + 1);
                case NUMBER -> Ascii.bytes(text(stack.toNumber(i + 1)));
                default -> throw wordedError(stack, "ERR Lua redis lib command arguments must be strings or integers");
            };
            size += arguments[i].length;
            if (size > stack.memoryLimit()) {
                throw error(stack, "OOM the command's arguments are larger than 'lua-memory-limit'");
            }
        }
        return arguments;
    }

    private String text(double number) {
        if (!server.config().has(Feature.SHORTEST_DOUBLES)) {
            return Doubles.format(number);
        }
        return number == 0 ? "0" : Doubles.formatShort(number);
    }

    private LuaError wordedError(LuaStack stack, String text) {
        return error(stack, Wording.in(server.config().dialect(), text));
    }

    private static void defineVersion(LuaStack stack, String product, String version) {
        stack.define(product + "_VERSION", version);
        stack.define(
                product + "_VERSION_NUM",
                Stream.of(version.split("\\.")).mapToInt(Integer::parseInt).reduce(0, (high, low) -> high << 8 | low));
    }

    private static boolean hasOneString(LuaStack stack) {
        return stack.top() == 1 && stack.type(1) == LuaType.STRING;
    }

    private static int answer(LuaStack stack, boolean value) {
        stack.push(value);
        return 1;
    }
}
