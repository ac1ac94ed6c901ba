package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Glob;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** CONFIG: reading and changing the {@link Setting}s. */
public final class ConfigCommands {
    private static final Flag[] FLAGS = {ADMIN, NOSCRIPT, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            new Command("config|get", -3, Keys.NONE, ConfigCommands::get, FLAGS),
            new Command("config|set", -4, Keys.NONE, ConfigCommands::set, FLAGS),
            new Command("config|resetstat", 2, Keys.NONE, ConfigCommands::resetstat, FLAGS),
            Help.row("config"));

    private ConfigCommands() {}

    /** CONFIG GET parameter [parameter ...] */
    private static Reply get(Call call) {
        MapBuilder found = new MapBuilder();
        Set<String> seen = new HashSet<>();
        for (byte[] argument : call.argsFrom(2)) {
            String pattern = Ascii.lower(argument);
            for (Setting setting : call.config().settings()) {
                for (String name : setting.names()) {
                    if (Glob.matches(Ascii.bytes(pattern), Ascii.bytes(name)) && seen.add(name)) {
                        // A name given in full comes back in the letter case it was given in.
                        found.put(
                                name.equals(pattern) ? Ascii.text(argument) : name,
                                call.config().shown(setting));
                    }
                }
            }
        }
        return found.toMap();
    }

    /** CONFIG SET parameter value [parameter value ...], which sets all or none */
    private static Reply set(Call call) {
        call.requireSyntax(call.count() % 2 == 0);
        Map<Setting, Integer> named = new LinkedHashMap<>();
        for (int i = 2; i < call.count(); i += 2) {
            Setting setting = Setting.named(Ascii.lower(call.arg(i)));
            if (setting == null || !call.config().settings().contains(setting)) {
                throw new CommandException(
                        "ERR Unknown option or number of arguments for CONFIG SET - '" + call.text(i) + "'");
            }
            if (named.put(setting, i) != null) {
                throw failure(call.text(i), "duplicate parameter");
            }
        }
        named.forEach((setting, i) -> {
            try {
                call.config().validate(setting, Ascii.text(call.arg(i + 1)));
            } catch (IllegalArgumentException e) {
                throw failure(Ascii.lower(call.arg(i)), String.valueOf(e.getMessage()));
            }
        });
        String password = call.config().text(Setting.REQUIREPASS);
        named.forEach((setting, i) -> call.config().set(setting, Ascii.text(call.arg(i + 1))));
        if (!password.equals(call.config().text(Setting.REQUIREPASS))) {
            call.server().accessControl().applyRequirepass();
        }
        return Reply.OK;
    }

    /** CONFIG RESETSTAT */
    private static Reply resetstat(Call call) {
        call.server().resetStats();
        return Reply.OK;
    }

    private static CommandException failure(String name, String cause) {
        return new CommandException("ERR CONFIG SET failed (possibly related to argument '" + name + "') - " + cause);
    }
}
