package dev.understudy.engine.internal.commands.scripting;

import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import java.util.List;

/** Running scripts, and the commands on their cache. */
public final class EvalCommands {
    public static final List<Command> ROWS = List.of(
            Scripting.row("eval", EvalCommands::eval),
            Scripting.row("eval_ro", EvalCommands::eval),
            Scripting.row("evalsha", EvalCommands::evalsha),
            Scripting.row("evalsha_ro", EvalCommands::evalsha),
            new Command("script|load", 3, Keys.NONE, EvalCommands::load, NOSCRIPT, STALE),
            new Command("script|exists", -3, Keys.NONE, EvalCommands::exists, NOSCRIPT)
                    .flaggedWith(Feature.LUA_AS_MODULE, STALE),
            new Command("script|flush", -2, Keys.NONE, EvalCommands::flush, NOSCRIPT)
                    .flaggedWith(Feature.LUA_AS_MODULE, STALE),
            new Command("script|kill", 2, Keys.NONE, EvalCommands::kill, NOSCRIPT, ALLOW_BUSY),
            new Command("script|show", 3, Keys.NONE, EvalCommands::show, NOSCRIPT)
                    .needs(Feature.SCRIPT_SHOW)
                    .flaggedWith(Feature.LUA_AS_MODULE, STALE),
            Help.row("script"));

    private static final int DIGEST_LENGTH = 40;

    private EvalCommands() {}

    /** EVAL script numkeys [key ...] [arg ...] */
    private static Reply eval(Call call) {
        int keyCount = Scripting.keyCount(call, call.integer(2));
        return Scripting.of(call.server()).run(call, scripts(call).useSource(call.arg(1)), keyCount);
    }

    /** EVALSHA sha1 numkeys [key ...] [arg ...] */
    private static Reply evalsha(Call call) {
        if (call.arg(1).length != DIGEST_LENGTH) {
            throw noSuchScript(call);
        }
        int keyCount = Scripting.keyCount(call, call.integer(2));
        Script script = scripts(call).use(call.arg(1));
        if (script == null) {
            throw noSuchScript(call);
        }
        return Scripting.of(call.server()).run(call, script, keyCount);
    }

    /** SCRIPT LOAD script */
    private static Reply load(Call call) {
        return Reply.bulk(scripts(call).load(call.arg(2)));
    }

    /** SCRIPT EXISTS sha1 [sha1 ...] */
    private static Reply exists(Call call) {
        return Members.each(call, digest -> Reply.integer(scripts(call).source(digest) != null));
    }

    /** SCRIPT SHOW sha1 */
    private static Reply show(Call call) {
        byte[] source = scripts(call).source(call.arg(2));
        if (source == null) {
            throw noSuchScript(call);
        }
        return Reply.bulk(source);
    }

    /** SCRIPT FLUSH [ASYNC | SYNC] */
    private static Reply flush(Call call) {
        if (!call.endsInFlushMode(2)) {
            throw new CommandException("ERR SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        scripts(call).flush();
        return Reply.OK;
    }

    /** SCRIPT KILL */
    private static Reply kill(Call call) {
        return Scripting.of(call.server()).kill(ScriptKind.SCRIPT);
    }

    private static CommandException noSuchScript(Call call) {
        return new CommandException(
                "NOSCRIPT No matching script." + (call.has(Feature.SCRIPT_SHOW) ? "" : " Please use EVAL."));
    }

    private static ScriptCache scripts(Call call) {
        return Scripting.of(call.server()).scripts();
    }
}
