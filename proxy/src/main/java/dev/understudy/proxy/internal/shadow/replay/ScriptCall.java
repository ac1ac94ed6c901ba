package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.script.Trace;
import dev.understudy.proxy.internal.shadow.script.TracedReply;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespConnection;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One EVAL, EVALSHA or FCALL on its way to the shadow and back. It goes as the client sent it, unless it is traced. */
final class ScriptCall {
    private final Exchange exchange;
    private final KnownScript script;
    private byte[][] command;
    private ScriptLoader.@Nullable TracedForm form;
    private boolean mayBeFlushed;
    private Trace trace = Trace.NONE;
    private boolean began = true;
    private Collection<Key> keys;
    private boolean reproducible;

    ScriptCall(Exchange exchange, KnownScript script) {
        this.exchange = exchange;
        this.script = script;
        this.command = exchange.command();
        this.keys = Key.of(exchange);
    }

    Exchange exchange() {
        return exchange;
    }

    KnownScript script() {
        return script;
    }

    /** @param mayBeFlushed whether the traced form may be gone by the time that it is called */
    void trace(ScriptLoader.TracedForm form, byte[] textOrName, boolean mayBeFlushed) {
        this.form = form;
        this.mayBeFlushed = mayBeFlushed;
        command = Arguments.with(command, 1, textOrName);
    }

    /** What the shadow is sent. */
    byte[][] command() {
        return command;
    }

    /** Keeps the trace that is in the shadow's reply, and gives what it would have answered the client. */
    byte[] receive(byte[] frame) {
        if (form == null) {
            return frame;
        }
        TracedReply reply = TracedReply.of(frame, exchange.protocol());
        trace = reply.trace();
        if (!FrameReader.isError(reply.frame())) {
            return reply.frame();
        }
        if (trace.equals(Trace.NONE)) {
            // Tracing adds a few variables, which may be more than Lua allows a large script.
            form.untraceable |= ScriptLoader.isCompileError(frame);
            boolean missing = ScriptLoader.isMissing(frame);
            began = !form.untraceable && !(missing && mayBeFlushed);
            form.loaded &= !missing;
        }
        String tracedName = exchange.has(Trait.RUNS_SOURCE) ? Digest.sha1(command[1]) : Ascii.text(command[1]);
        String name = exchange.has(Trait.RUNS_FUNCTION) ? Ascii.text(exchange.command()[1]) : script.name();
        return reply.restored(tracedName, name, form.lastLine, exchange.reply());
    }

    Trace trace() {
        return trace;
    }

    /** False if tracing kept the shadow from running it. */
    boolean began() {
        return began;
    }

    /** Takes note of what the trace showed, for the report of a mismatch. */
    void ran(Set<Key> keys, boolean reproducible) {
        this.keys = keys;
        this.reproducible = reproducible;
    }

    Collection<Key> keys() {
        return keys;
    }

    /** The call as an EVAL if that would do the same on any server with other names for its keys; else by name. */
    byte[][] selfContained() {
        byte[] source = script.source();
        if (exchange.has(Trait.RUNS_FUNCTION) || (reproducible && exchange.has(Trait.RUNS_SOURCE))) {
            return exchange.command();
        }
        return source != null && reproducible
                ? LuaScript.asEval(exchange.command(), source)
                : RespConnection.command("EVALSHA", script.name(), "0");
    }
}
