package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Gives the reference the scripts that are called by their digest, and says which calls it cannot or must not run. */
final class ReferenceScripts {
    private static final byte[][] LIST = RespConnection.command("FUNCTION", "LIST", "WITHCODE");

    /** The commands that a script is allowed to call, and that make its server connect elsewhere. */
    static final List<String> CONNECTING = Traits.all().stream()
            .filter(ReferenceScripts::connects)
            .map(Traits::name)
            .toList();

    private final Rounds rounds;
    private final ReferenceConnection shared;
    private final boolean fenced;
    private final Set<KnownScript> loaded = Collections.newSetFromMap(new WeakHashMap<>());

    /** By the identity of a text, whether it names such a command. */
    private final Map<byte[], Boolean> hazardous = new WeakHashMap<>();

    /** The text of each function's library, or null if the reference must be asked again. */
    private @Nullable Map<String, byte[]> functions;

    /** @param fenced whether the reference itself refuses the {@link #CONNECTING} commands */
    ReferenceScripts(Rounds rounds, ReferenceConnection shared, boolean fenced) {
        this.rounds = rounds;
        this.shared = shared;
        this.fenced = fenced;
    }

    /** Why the call is not to be played, or null if it is. Then the reference has what it needs by the next turn. */
    @Nullable
    Reason prepare(Exchange call, KnownScript script) {
        byte[] source = call.has(Trait.RUNS_FUNCTION) ? functions().get(script.name()) : script.source();
        if (source == null) {
            return Reason.UNKNOWN_SCRIPT;
        } else if (!fenced && mayConnect(call, source)) {
            return Reason.ADMINISTRATIVE;
        } else if (call.has(Trait.RUNS_DIGEST) && loaded.add(script)) {
            byte[][] load = {Ascii.bytes("SCRIPT"), Ascii.bytes("LOAD"), source};
            rounds.add(Turn.aside(shared, 0, List.<byte[][]>of(load), replies -> {}), 1, source.length);
        }
        return null;
    }

    /** To be told of each command that is played. */
    void follow(Exchange exchange) {
        if (exchange.has(Trait.MANAGES_LIBRARIES) && exchange.type().writes()) {
            functions = null;
        }
    }

    private static boolean connects(Traits command) {
        return command.hazard() == Hazard.CONNECTS_ELSEWHERE && command.family() == Family.GENERIC;
    }

    private boolean mayConnect(Exchange call, byte[] source) {
        return hazardous.computeIfAbsent(source, text -> new LuaScript(text).names(ReferenceScripts::connects))
                || CONNECTING.stream().anyMatch(name -> Arguments.find(call.command(), 3, name) >= 0);
    }

    private Map<String, byte[]> functions() {
        if (functions == null) {
            List<byte[]> listing = new ArrayList<>();
            rounds.add(Turn.aside(shared, 0, List.<byte[][]>of(LIST), listing::addAll), 1, 0);
            rounds.finish();
            functions = new HashMap<>();
            for (Reply library : Fields.elements(listing.isEmpty() ? null : FrameReader.decode(listing.get(0)))) {
                byte[] code = Ascii.bytes(Fields.text(Fields.get(library, "library_code")));
                for (Reply function : Fields.elements(Fields.get(library, "functions"))) {
                    functions.put(Fields.text(Fields.get(function, "name")).toLowerCase(Locale.ROOT), code);
                }
            }
        }
        return functions;
    }
}
