package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.engine.internal.lua.ScriptFailure;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts that EVAL and SCRIPT LOAD have compiled, by their SHA-1 digests. */
final class ScriptCache {
    private static final String FLAGS_OPTION = "flags=";
    private static final int MAX_EVICTABLE = 500;

    private final Interpreter interpreter;
    private final Config config;
    private final Map<String, Cached> scripts = new HashMap<>();
    /** The digests of the scripts that EVAL has compiled, from the one least recently run. */
    private final Set<String> evictable = new LinkedHashSet<>();

    private record Cached(Script script, Bytes source) {}

    ScriptCache(Interpreter interpreter, Config config) {
        this.config = config;
        this.interpreter = interpreter;
    }

    Interpreter interpreter() {
        return interpreter;
    }

    int size() {
        return scripts.size();
    }

    byte @Nullable [] source(byte[] digest) {
        Cached cached = scripts.get(Ascii.lower(digest));
        return cached == null ? null : cached.source.array();
    }

    /** A script that is about to run. */
    @Nullable
    Script use(byte[] digest) {
        return use(Ascii.lower(digest));
    }

    /** A script that is about to run, compiled if it is new. */
    Script useSource(byte[] source) {
        String digest = Digest.sha1(source);
        Script known = use(digest);
        if (known != null) {
            return known;
        }
        Script script = add(digest, source);
        if (config.has(Feature.EVAL_CACHE_BOUNDED) && evictable.add(digest) && evictable.size() > MAX_EVICTABLE) {
            String oldest = evictable.iterator().next();
            evictable.remove(oldest);
            interpreter
                    .sandbox()
                    .release(Objects.requireNonNull(scripts.remove(oldest))
                            .script
                            .handle());
        }
        return script;
    }

    /** Compiles a script if it is new, and returns its digest. */
    String load(byte[] source) {
        String digest = Digest.sha1(source);
        if (!scripts.containsKey(digest)) {
            add(digest, source);
        }
        return digest;
    }

    /** Also forgets whatever scripts have left behind in the interpreter, such as cjson's settings. */
    void flush() {
        scripts.clear();
        evictable.clear();
        interpreter.close();
    }

    private @Nullable Script use(String digest) {
        if (evictable.remove(digest)) {
            evictable.add(digest);
        }
        Cached cached = scripts.get(digest);
        return cached == null ? null : cached.script;
    }

    private Script add(String digest, byte[] source) {
        Script script = compile(digest, source);
        scripts.put(digest, new Cached(script, new Bytes(source)));
        return script;
    }

    private Script compile(String digest, byte[] source) {
        Shebang shebang = Shebang.of(source, "ERR Invalid script shebang", "ERR Invalid engine in script shebang");
        Set<ScriptFlag> flags = shebang == null ? null : flags(shebang.words());
        try {
            int handle = interpreter
                    .sandbox()
                    .compile(shebang == null ? source : shebang.body().array());
            return new Script(ScriptKind.SCRIPT, digest, handle, flags, null);
        } catch (ScriptFailure e) {
            throw new CommandException("ERR Error compiling script (new function): " + e.text());
        }
    }

    /** #!lua [flags=flag,...] */
    private Set<ScriptFlag> flags(List<String> words) {
        if (config.has(Feature.SCRIPTING_ENGINES)) {
            if (!words.get(0).equalsIgnoreCase("#!lua")) {
                throw new CommandException(
                        "ERR Could not find scripting engine '" + words.get(0).substring(2) + "'");
            }
        } else if (!words.get(0).equals("#!lua")) {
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
