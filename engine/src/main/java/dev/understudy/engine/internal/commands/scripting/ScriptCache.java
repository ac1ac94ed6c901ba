package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.lua.ScriptFailure;
import dev.understudy.resp.internal.Ascii;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that EVAL and SCRIPT LOAD have compiled, by their SHA-1 digests. */
final class ScriptCache {
    private static final String FLAGS_OPTION = "flags=";

    private final Interpreter interpreter;
    private final Map<String, Script> scripts = new HashMap<>();

    ScriptCache(Interpreter interpreter) {
        this.interpreter = interpreter;
    }

    static String digest(byte[] bytes) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-1", e);
        }
    }

    Interpreter interpreter() {
        return interpreter;
    }

    int size() {
        return scripts.size();
    }

    @Nullable
    Script find(byte[] digest) {
        return scripts.get(Ascii.lower(digest));
    }

    Script load(byte[] source) {
        return scripts.computeIfAbsent(digest(source), digest -> compile(digest, source));
    }

    /** Also forgets whatever scripts have left behind in the interpreter, such as cjson's settings. */
    void flush() {
        scripts.clear();
        interpreter.close();
    }

    private Script compile(String digest, byte[] source) {
        Shebang shebang = Shebang.starts(source) ? Shebang.of(source, "ERR Invalid script shebang") : null;
        Set<ScriptFlag> flags = shebang == null ? null : flags(shebang.words("ERR Invalid engine in script shebang"));
        try {
            int handle = interpreter.sandbox().compile(shebang == null ? source : shebang.body());
            return new Script(ScriptKind.SCRIPT, digest, handle, flags);
        } catch (ScriptFailure e) {
            throw new CommandException("ERR Error compiling script (new function): " + e.text());
        }
    }

    /** #!lua [flags=flag,...] */
    private static Set<ScriptFlag> flags(List<String> words) {
        if (!words.get(0).equals("#!lua")) {
            throw new CommandException("ERR Unexpected engine in script shebang: " + words.get(0));
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (String option : words.subList(1, words.size())) {
            if (!option.startsWith(FLAGS_OPTION)) {
                throw new CommandException("ERR Unknown lua shebang option: " + option);
            }
            String labels = option.substring(FLAGS_OPTION.length());
            for (String label : labels.isEmpty() ? new String[0] : labels.split(",", -1)) {
                flags.add(ScriptFlag.labelled(label)
                        .orElseThrow(() -> new CommandException("ERR Unexpected flag in script shebang: " + label)));
            }
        }
        return flags;
    }
}
