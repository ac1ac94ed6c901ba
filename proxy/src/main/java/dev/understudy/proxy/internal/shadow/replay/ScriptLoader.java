package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ReplyHandler;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.script.Tracer;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gives the shadow the traced form of each script and library that clients call. */
public final class ScriptLoader {
    private static final int MAX_NOTICES = 20;
    private static final ReplyHandler IGNORED = ReplyHandler.of(() -> {});

    /** How things stand with the traced form of one text. */
    static final class TracedForm {
        final long lastLine;
        boolean loaded;
        boolean untraceable;
        private String digest = "";

        private TracedForm(byte[] source) {
            lastLine = Tracer.lastLine(Ascii.text(source));
        }
    }

    private final ScriptRegistry registry;
    private final CommandCatalog catalog;
    private final Probes probes;
    private final LibraryCopier libraries;
    private final Consumer<String> notices;

    /** By the identity of the text, which the registry keeps for as long as it is current. */
    private final Map<byte[], TracedForm> forms = new WeakHashMap<>();

    private final Set<KnownScript> lookedFor = Collections.newSetFromMap(new WeakHashMap<>());
    private final Set<String> tracedLibraries = ConcurrentHashMap.newKeySet();
    private @Nullable Tracer tracer;
    private int noticesGiven;

    public ScriptLoader(
            ScriptRegistry registry,
            CommandCatalog catalog,
            Probes probes,
            LibraryCopier libraries,
            Consumer<String> notices) {
        this.registry = registry;
        this.catalog = catalog;
        this.probes = probes;
        this.libraries = libraries;
        this.notices = notices;
    }

    /** The shadow may be another server than before, and has none of our scripts. */
    public void connected(Capabilities shadow) {
        tracer = shadow.luaGlobals().isEmpty() ? null : new Tracer(shadow.luaGlobals(), catalog);
        forms.clear();
    }

    /** Takes the traced libraries off the shadow, if it answers. Blocks, so it is not for the shadow's thread. */
    public void removeLibraries(Endpoint shadow, Duration timeout) {
        if (!tracedLibraries.isEmpty()) {
            try (RespConnection server = shadow.connect(Protocol.RESP2, timeout)) {
                for (String name : tracedLibraries) {
                    server.call(deletion(name));
                }
            } catch (IOException e) {
                notices.accept("Libraries named " + Tracer.PREFIX + "* may be left on the shadow: " + e.getMessage());
            }
        }
    }

    /** Why the shadow is not to run a script that the primary did not refuse, or null if it is. */
    @Nullable
    Reason objection(Exchange exchange, KnownScript script) {
        byte[] source = script.source();
        if (source == null) {
            if (isMissing(exchange.reply())) {
                return null;
            }
            lookFor(exchange, script);
            return Reason.UNKNOWN_SCRIPT;
        }
        return tracerFor(exchange, source) == null && mayBeHazardous(exchange, source) ? Reason.ADMINISTRATIVE : null;
    }

    /** Loads what the call needs, and has it traced if it can be. */
    void prepare(ScriptCall call, boolean mayBeFlushed, ShadowConnection connection) {
        Exchange exchange = call.exchange();
        byte[] source = call.script().source();
        if (source == null) {
            return;
        }
        Tracer able = tracerFor(exchange, source);
        TracedForm form = forms.computeIfAbsent(source, TracedForm::new);
        if (able == null) {
            if (exchange.has(Trait.RUNS_DIGEST)) {
                connection.write(new byte[][] {Ascii.bytes("SCRIPT"), Ascii.bytes("LOAD"), source});
                connection.then(IGNORED);
            }
        } else if (exchange.has(Trait.RUNS_SOURCE)) {
            call.trace(form, able.script(source), false);
        } else if (exchange.has(Trait.RUNS_DIGEST)) {
            if (!form.loaded) {
                byte[] text = able.script(source);
                form.digest = Digest.sha1(text);
                load(form, RespConnection.command("SCRIPT", "LOAD", ""), text, connection);
            }
            call.trace(form, Ascii.bytes(form.digest), mayBeFlushed);
        } else {
            if (!form.loaded) {
                tracedLibraries.add(new LuaScript(source).libraryName());
                load(form, RespConnection.command("FUNCTION", "LOAD", "REPLACE", ""), able.library(source), connection);
            }
            call.trace(form, Ascii.bytes(Tracer.PREFIX + Ascii.text(exchange.command()[1])), mayBeFlushed);
        }
    }

    /** Keeps up with a command that the primary has run, which may have changed its libraries. */
    void follow(Exchange exchange, ShadowConnection connection) {
        byte[][] command = exchange.command();
        if (!exchange.has(Trait.MANAGES_LIBRARIES) || !exchange.type().writes() || exchange.failed()) {
            return;
        }
        if (exchange.has(Trait.LOADS_CODE)) {
            byte[] code = command[command.length - 1];
            registry.learnLibrary(code, new LuaScript(code).functionNames().toList());
        } else if (Arguments.is(command, 1, "delete")) {
            registry.forgetLibrary(Ascii.text(command[2]));
            if (tracedLibraries.remove(Ascii.text(command[2]))) {
                connection.write(deletion(Ascii.text(command[2])));
                connection.then(IGNORED);
            }
        } else {
            registry.forgetLibraries();
        }
    }

    /** The shadow has been sent a flush of its scripts or libraries. */
    void flushed() {
        forms.values().forEach(form -> form.loaded = false);
    }

    static boolean flushes(Exchange exchange) {
        return exchange.role() == SessionRole.PRIVATE && Arguments.is(exchange.command(), 1, "flush");
    }

    static boolean isMissing(byte[] reply) {
        return FrameReader.startsWith(reply, "-NOSCRIPT") || FrameReader.startsWith(reply, "-ERR Function not found");
    }

    static boolean isCompileError(byte[] reply) {
        return FrameReader.startsWith(reply, "-ERR Error compiling");
    }

    /** A reply to FUNCTION LIST, less the traced libraries. */
    static byte[] withoutTracedLibraries(byte[] list) {
        List<byte[]> all = FrameReader.elements(list);
        List<byte[]> real = all.stream()
                .filter(library -> !Ascii.text(library).contains("\r\n" + Tracer.PREFIX))
                .toList();
        return real.size() == all.size() ? list : FrameReader.array(real);
    }

    /** Null if the call cannot be traced. What does not compile is not, since the error would be about our text. */
    private @Nullable Tracer tracerFor(Exchange exchange, byte[] source) {
        TracedForm form = forms.get(source);
        return (form != null && form.untraceable) || isCompileError(exchange.reply()) ? null : tracer;
    }

    /** Without a tracer nothing can stop a call, so one that may be named in the text or the arguments is enough. */
    private static boolean mayBeHazardous(Exchange exchange, byte[] source) {
        Predicate<Traits> connects = traits -> traits.hazard() == Hazard.CONNECTS_ELSEWHERE;
        return new LuaScript(source).names(connects)
                || IntStream.range(3, exchange.command().length)
                        .mapToObj(i -> Traits.named(Arguments.word(exchange.command(), i)))
                        .anyMatch(connects);
    }

    private static void load(TracedForm form, byte[][] command, byte[] text, ShadowConnection connection) {
        form.loaded = true;
        connection.write(Arguments.with(command, command.length - 1, text));
        connection.then(new ReplyHandler() {
            @Override
            public boolean settle(List<byte[]> replies, long now) {
                form.untraceable |= FrameReader.isError(replies.get(0));
                return false;
            }

            @Override
            public void drop() {}
        });
    }

    private static byte[][] deletion(String library) {
        return RespConnection.command("FUNCTION", "DELETE", Tracer.PREFIX + library);
    }

    private void lookFor(Exchange exchange, KnownScript script) {
        if (exchange.has(Trait.RUNS_FUNCTION)) {
            libraries.copy();
            return;
        } else if (!script.name().matches("\\p{XDigit}{40}") || !lookedFor.add(script)) {
            return;
        }
        byte[][] show = RespConnection.command("SCRIPT", "SHOW", script.name());
        CommandSpec spec = catalog.find(show);
        if (spec == null || !spec.name().equals("script|show")) {
            tellOf(script);
            return;
        }
        probes.ask(0, List.<byte[][]>of(show), List.of(), answer -> {
            if (answer.failed()) {
                lookedFor.remove(script);
            } else if (answer.replies().get(0) instanceof Reply.Bulk text) {
                registry.learnScript(text.bytes());
            } else {
                tellOf(script);
            }
        });
    }

    private void tellOf(KnownScript script) {
        if (++noticesGiven <= MAX_NOTICES) {
            notices.accept("The script " + script.name() + " was loaded before the proxy started, so the shadow cannot"
                    + " run it. Put its file in a folder named by --scripts, or give --ask-for-scripts.");
        }
    }
}
