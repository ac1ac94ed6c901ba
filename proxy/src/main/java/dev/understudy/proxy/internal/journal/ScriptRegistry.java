package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;

/** The scripts and functions that have passed by. Those least recently used are forgotten first. Thread-safe. */
public final class ScriptRegistry {
    private static final long MAX_BYTES = 8 << 20;
    private static final long ENTRY_BYTES = 256;

    /** @param way that of the commands which call it by this text */
    private record Name(Trait way, String text) {}

    private final BoundedMap<Name, KnownScript> byName = new BoundedMap<>(MAX_BYTES, ScriptRegistry::weight);

    /** Takes note of the functions in a library. */
    public synchronized void learnLibrary(byte[] code) {
        KnownScript library = new KnownScript(code);
        new LuaScript(code).functionNames().forEach(name -> byName.put(new Name(Trait.RUNS_FUNCTION, name), library));
    }

    /** Takes note of what a SCRIPT LOAD or a FUNCTION LOAD brings. */
    synchronized void learnFrom(byte[][] command, Traits traits) {
        if (traits.has(Trait.MANAGES_LIBRARIES)) {
            learnLibrary(command[command.length - 1]);
        } else {
            learnSource(command[2]);
        }
    }

    /** What an EVAL, EVALSHA or FCALL runs. */
    synchronized KnownScript calledBy(byte[][] command, Traits traits) {
        if (traits.has(Trait.RUNS_SOURCE)) {
            return learnSource(command[1]);
        }
        Name name = new Name(
                traits.has(Trait.RUNS_DIGEST) ? Trait.RUNS_DIGEST : Trait.RUNS_FUNCTION, Arguments.word(command, 1));
        KnownScript script = byName.get(name);
        if (script == null) {
            script = new KnownScript();
            byName.put(name, script);
        }
        return script;
    }

    private KnownScript learnSource(byte[] source) {
        Name name = new Name(Trait.RUNS_SOURCE, Ascii.text(source));
        KnownScript script = byName.get(name);
        if (script == null) {
            script = new KnownScript(source);
            byName.put(name, script);
            byName.put(new Name(Trait.RUNS_DIGEST, Digest.sha1(source)), script);
        }
        return script;
    }

    private static long weight(KnownScript script) {
        byte[] source = script.source();
        return ENTRY_BYTES + (source == null ? 0 : source.length);
    }
}
