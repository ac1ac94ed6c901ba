package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.internal.Ascii;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The scripts that clients have sent. A node knows only those that it was sent, and a client takes all for one server. */
public final class ScriptSources {
    private static final int MAX_BYTES = 8 << 20;
    private static final int ENTRY_BYTES = 128;

    private final Map<String, byte[]> sources = new LinkedHashMap<>(16, 0.75f, true);
    private long bytes;

    public static boolean callsByDigest(byte[][] command) {
        return Arguments.is(command, 0, "evalsha") || Arguments.is(command, 0, "evalsha_ro");
    }

    /** Sends any command, and an EVALSHA again as EVAL if the node lacks its script. */
    void send(byte[][] command, NodeLink link, Runnable introduce, Consumer<byte[]> then) {
        introduce.run();
        byte[] source = callsByDigest(command) ? sources.get(Arguments.word(command, 1)) : null;
        if (source != null) {
            link.send(command, reply -> {
                if (FrameReader.startsWith(reply, "-NOSCRIPT No matching script")) {
                    introduce.run();
                    link.send(asEval(command, source), second -> then.accept(isDenial(second) ? reply : second));
                } else {
                    then.accept(reply);
                }
            });
        } else if (command.length > 2 && (Arguments.is(command, 0, "eval") || Arguments.is(command, 0, "eval_ro"))) {
            // Not on its reply, since an EVALSHA behind it may be answered first.
            String digest = add(command[1]);
            link.send(command, reply -> {
                if (FrameReader.startsWith(reply, "-ERR Error compiling script")) {
                    remove(digest);
                }
                then.accept(reply);
            });
        } else {
            link.send(command, then);
        }
    }

    /** Takes note of a command that every master has run. */
    void learn(byte[][] command) {
        if (Arguments.is(command, 0, "script") && Arguments.is(command, 1, "load")) {
            add(command[2]);
        } else if (Arguments.is(command, 0, "script") && Arguments.is(command, 1, "flush")) {
            sources.clear();
            bytes = 0;
        }
    }

    /** The user may have EVALSHA and not EVAL. */
    private static boolean isDenial(byte[] reply) {
        return FrameReader.startsWith(reply, "-NOPERM");
    }

    public static byte[][] asEval(byte[][] evalsha, byte[] source) {
        byte[][] eval = evalsha.clone();
        eval[0] = Ascii.bytes(Arguments.word(evalsha, 0).replace("sha", ""));
        eval[1] = source;
        return eval;
    }

    private String add(byte[] source) {
        String digest = LuaScript.sha1(source);
        if (sources.put(digest, source) == null) {
            bytes += ENTRY_BYTES + source.length;
        }
        while (bytes > MAX_BYTES) {
            remove(sources.keySet().iterator().next());
        }
        return digest;
    }

    private void remove(String digest) {
        byte[] source = sources.remove(digest);
        bytes -= source == null ? 0 : ENTRY_BYTES + source.length;
    }
}
