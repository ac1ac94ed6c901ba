package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.internal.Digest;
import java.util.function.Consumer;

/** The scripts that clients have sent. A node knows only those that it was sent, and a client takes all for one server. */
public final class ScriptSources {
    private static final int MAX_BYTES = 8 << 20;
    private static final int ENTRY_BYTES = 128;

    private final BoundedMap<String, byte[]> sources =
            new BoundedMap<>(MAX_BYTES, source -> ENTRY_BYTES + source.length);

    /** Sends any command, and an EVALSHA again as EVAL if the node lacks its script. */
    void send(byte[][] command, NodeLink link, Runnable introduce, Consumer<byte[]> then) {
        introduce.run();
        Traits traits = Traits.of(command);
        byte[] source = traits.has(Trait.RUNS_DIGEST) ? sources.get(Arguments.word(command, 1)) : null;
        if (source != null) {
            link.relay(command, command, reply -> {
                if (FrameReader.startsWith(reply, "-NOSCRIPT No matching script")) {
                    introduce.run();
                    link.relay(
                            LuaScript.asEval(command, source),
                            command,
                            second -> then.accept(isDenial(second) ? reply : second));
                } else {
                    then.accept(reply);
                }
            });
        } else if (command.length > 2 && traits.has(Trait.RUNS_SOURCE)) {
            // Not on its reply, since an EVALSHA behind it may be answered first.
            String digest = add(command[1]);
            link.relay(command, command, reply -> {
                if (FrameReader.startsWith(reply, "-ERR Error compiling script")) {
                    sources.remove(digest);
                }
                then.accept(reply);
            });
        } else {
            link.relay(command, command, then);
        }
    }

    /** Takes note of a command that every master has run. */
    void learn(byte[][] command) {
        Traits traits = Traits.of(command);
        if (traits.has(Trait.CACHES_SCRIPTS) && traits.has(Trait.LOADS_CODE)) {
            add(command[2]);
        } else if (traits.name().equals("script|flush")) {
            sources.clear();
        }
    }

    /** The user may have EVALSHA and not EVAL. */
    private static boolean isDenial(byte[] reply) {
        return FrameReader.startsWith(reply, "-NOPERM");
    }

    private String add(byte[] source) {
        String digest = Digest.sha1(source);
        sources.put(digest, source);
        return digest;
    }
}
