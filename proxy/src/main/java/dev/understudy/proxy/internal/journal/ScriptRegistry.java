package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.internal.Ascii;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The scripts and functions that have passed by. Those least recently used are forgotten first. Thread-safe. */
public final class ScriptRegistry {
    private static final long MAX_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 256;
    private static final Pattern FUNCTION_NAME =
            Pattern.compile("(?:register_function\\s*\\(|function_name\\s*=)\\s*['\"](\\w+)['\"]");

    private enum Naming {
        SOURCE,
        DIGEST,
        FUNCTION
    }

    private record Name(Naming naming, String text) {}

    private final ReplyComparison rules;
    private final Map<Name, KnownScript> byName = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    public ScriptRegistry(ReplyComparison rules) {
        this.rules = rules;
    }

    /** Takes note of the functions in a library. */
    public synchronized void learnLibrary(byte[] code) {
        KnownScript library = new KnownScript(code, rules);
        FUNCTION_NAME
                .matcher(Ascii.text(code))
                .results()
                .forEach(function ->
                        put(new Name(Naming.FUNCTION, function.group(1).toLowerCase(Locale.ROOT)), library));
    }

    /** Takes note of what SCRIPT LOAD and FUNCTION LOAD bring, and ignores other commands. */
    synchronized void learnFrom(byte[][] command) {
        if (command.length > 2 && Arguments.is(command, 1, "load")) {
            if (Arguments.is(command, 0, "script")) {
                learnSource(command[2]);
            } else if (Arguments.is(command, 0, "function")) {
                learnLibrary(command[command.length - 1]);
            }
        }
    }

    /** What an EVAL, EVALSHA or FCALL runs. */
    synchronized KnownScript calledBy(byte[][] command) {
        String type = Arguments.word(command, 0);
        if (type.equals("eval") || type.equals("eval_ro")) {
            return learnSource(command[1]);
        }
        Name name = new Name(type.startsWith("eval") ? Naming.DIGEST : Naming.FUNCTION, Arguments.word(command, 1));
        KnownScript script = byName.get(name);
        return script != null ? script : put(name, new KnownScript());
    }

    private KnownScript learnSource(byte[] source) {
        Name name = new Name(Naming.SOURCE, Ascii.text(source));
        KnownScript script = byName.get(name);
        if (script == null) {
            script = put(name, new KnownScript(source, rules));
            put(new Name(Naming.DIGEST, LuaScript.sha1(source)), script);
        }
        return script;
    }

    private KnownScript put(Name name, KnownScript script) {
        bytes += weight(script) - weight(byName.put(name, script));
        for (Iterator<KnownScript> oldest = byName.values().iterator(); bytes > MAX_BYTES; oldest.remove()) {
            bytes -= weight(oldest.next());
        }
        return script;
    }

    private static long weight(@Nullable KnownScript script) {
        if (script == null) {
            return 0;
        }
        byte[] source = script.source();
        return ENTRY_BYTES + (source == null ? 0 : source.length);
    }
}
