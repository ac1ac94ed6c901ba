package dev.understudy.proxy.internal.journal;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Digest;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The scripts and functions that have passed by. Those least recently used are forgotten first. Thread-safe. */
public final class ScriptRegistry {
    private static final long MAX_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 512;
    private static final int MAX_FUNCTIONS = 1 << 14;

    private final Map<String, KnownScript> given = new HashMap<>();
    private final BoundedMap<String, KnownScript> byDigest = new BoundedMap<>(MAX_BYTES, ScriptRegistry::weight);
    private final BoundedMap<String, KnownScript> functions = new BoundedMap<>(MAX_FUNCTIONS, function -> 1);

    /** By the name of a library, its functions. */
    private final Map<String, List<KnownScript>> libraries = new HashMap<>();

    private final boolean asksForText;

    public ScriptRegistry() {
        this(List.of(), false);
    }

    /**
     * @param sources scripts that clients may call without ever sending them. They are never forgotten
     * @param asksForText as {@link Exchange#asksForText}
     */
    public ScriptRegistry(List<byte[]> sources, boolean asksForText) {
        this.asksForText = asksForText;
        for (byte[] source : sources) {
            KnownScript script = new KnownScript(Digest.sha1(source), false);
            script.setSource(source);
            given.put(script.name(), script);
        }
    }

    /** Takes note of a script's text. */
    public KnownScript learnScript(byte[] source) {
        String digest = Digest.sha1(source);
        synchronized (this) {
            KnownScript script = withDigest(digest);
            if (script.source() == null) {
                // Its weight must not change while it is in the map.
                byDigest.remove(digest);
                script.setSource(source);
                byDigest.put(digest, script);
            }
            return script;
        }
    }

    /** Takes note of a library that the primary has, in place of any other of its name. */
    public synchronized void learnLibrary(byte[] code, List<String> functionNames) {
        String name = new LuaScript(code).libraryName();
        forgetLibrary(name);
        List<KnownScript> members = functionNames.stream().map(this::function).toList();
        members.forEach(function -> function.setSource(code));
        libraries.put(name, members);
    }

    public synchronized void forgetLibrary(String name) {
        requireNonNullElse(libraries.remove(name), List.<KnownScript>of())
                .forEach(function -> function.setSource(null));
    }

    public synchronized void forgetLibraries() {
        List.copyOf(libraries.keySet()).forEach(this::forgetLibrary);
    }

    public boolean asksForText() {
        return asksForText;
    }

    /** What an EVAL, EVALSHA or FCALL runs. */
    KnownScript calledBy(byte[][] command, Traits traits) {
        if (traits.has(Trait.RUNS_SOURCE)) {
            return learnScript(command[1]);
        }
        String name = Arguments.word(command, 1);
        return traits.has(Trait.RUNS_DIGEST) ? withDigest(name) : function(name);
    }

    private synchronized KnownScript withDigest(String digest) {
        KnownScript script = given.get(digest);
        return script != null ? script : findOrAdd(byDigest, digest, asksForText);
    }

    private synchronized KnownScript function(String name) {
        return findOrAdd(functions, name.toLowerCase(Locale.ROOT), false);
    }

    private static KnownScript findOrAdd(BoundedMap<String, KnownScript> scripts, String name, boolean mayAskForText) {
        KnownScript script = scripts.get(name);
        if (script == null) {
            script = new KnownScript(name, mayAskForText);
            scripts.put(name, script);
        }
        return script;
    }

    private static long weight(KnownScript script) {
        byte[] source = script.source();
        return ENTRY_BYTES + (source == null ? 0 : source.length);
    }
}
