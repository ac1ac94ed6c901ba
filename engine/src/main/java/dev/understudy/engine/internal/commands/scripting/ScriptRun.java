package dev.understudy.engine.internal.commands.scripting;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.AccessControl;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.DenialText;
import dev.understudy.engine.internal.core.Memory;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.lua.InterruptCheck;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One run of a script: which commands it may run, and what happens once it has taken too long. */
final class ScriptRun implements InterruptCheck {
    private static final String STOPPING = "ERR Script ended because the server is shutting down";

    private final Call call;
    private final Server server;
    private final Script script;
    private final Client client;
    private final boolean readOnly;
    private final long startedAt = System.nanoTime();

    /** Memory is judged as it was at the start, so that a script is not refused halfway through its writes. */
    private final Reply.@Nullable Err outOfMemory;

    private boolean wrote;
    private boolean killed;

    /** Fails if the script may not start. */
    ScriptRun(Call call, Script script) {
        this.call = call;
        this.server = call.server();
        this.script = script;
        readOnly = call.command().has(READONLY) || script.has(ScriptFlag.NO_WRITES);
        outOfMemory = script.has(ScriptFlag.ALLOW_OOM) ? null : server.memory().refusal();
        if (script.declaresWrites() && outOfMemory != null) {
            throw new CommandException(outOfMemory.text());
        } else if (script.declaresWrites() && readOnly) {
            throw new CommandException("ERR Can not execute a script with write flag using *_ro command.");
        }
        client = call.client().newScriptClient();
    }

    Script script() {
        return script;
    }

    /** The command that started it. */
    List<byte[]> command() {
        return call.argsFrom(0);
    }

    /** By the real clock, since a test's may stand still. */
    long elapsedMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startedAt);
    }

    /** The protocol in which the script sees replies. It has nothing to do with its caller's. */
    Protocol protocol() {
        return client.protocol();
    }

    void setProtocol(Protocol protocol) {
        client.setProtocol(protocol);
    }

    /** Runs a command for the script. */
    Reply execute(byte[][] arguments) {
        Command command = server.commands().find(arguments);
        if (command == null) {
            String leftOut = server.commands().reasonLeftOut(arguments);
            if (call.has(Feature.LUA_AS_MODULE) && server.commands().find(new byte[][] {arguments[0]}) != null) {
                return reject(null, server.commands().unknown(arguments).text());
            }
            return reject(null, leftOut == null ? "ERR Unknown Redis command called from script" : leftOut);
        }
        String refusal = refusal(command, arguments);
        if (refusal != null) {
            return reject(command, refusal);
        }
        wrote |= command.has(WRITE);
        return server.dispatcher().runNested(client, command, arguments);
    }

    boolean mayRun(Command command, byte[][] arguments) {
        return AccessControl.check(client.user(), command, arguments) == null;
    }

    Reply kill(ScriptKind kind) {
        if (wrote) {
            throw new CommandException("UNKILLABLE Sorry the script already executed write commands against the "
                    + "dataset. You can either wait the script termination or kill the server in a hard way using the "
                    + "SHUTDOWN NOSAVE command.");
        } else if (kind != script.kind()) {
            return script.kind().busyError(server.config().dialect());
        }
        killed = true;
        return Reply.OK;
    }

    @Override
    public @Nullable String reasonToEnd() {
        long threshold = server.config().number(Setting.BUSY_REPLY_THRESHOLD);
        if (threshold > 0 && elapsedMillis() >= threshold) {
            server.dispatcher()
                    .serveOthers(script.kind().busyError(server.config().dialect()));
        }
        if (killed) {
            return "ERR Script killed by user with SCRIPT KILL...";
        }
        return server.host().isStopping() ? STOPPING : null;
    }

    private @Nullable String refusal(Command command, byte[][] arguments) {
        if (server.host().isStopping()) {
            return STOPPING; // Slow commands could put off the next checkpoint for long.
        } else if (!command.accepts(arguments.length)) {
            return "ERR Wrong number of args calling Redis command from script";
        } else if (command.has(NOSCRIPT)) {
            return "ERR This Redis command is not allowed from script";
        }
        Denial denial = server.accessControl().enforce(client, command, arguments, true);
        if (denial != null) {
            return DenialText.toScript(server.config(), client.user(), denial);
        } else if (readOnly && (command.has(WRITE) || command.has(MAY_REPLICATE))) {
            return "ERR Write commands are not allowed from read-only scripts.";
        } else if (!command.has(DENYOOM)) {
            return null;
        } else if (outOfMemory != null && !wrote) {
            return outOfMemory.text();
        }
        // Unlike maxmemory, the JVM's heap cannot be overrun even for the sake of a script's atomicity.
        return server.memory().isHeapFull() ? Memory.OUT_OF_HEAP.text() : null;
    }

    private Reply reject(@Nullable Command command, String text) {
        Reply.Err error = new Reply.Err(Wording.in(server.config().dialect(), text));
        server.stats().rejected(command, error);
        return error;
    }
}
