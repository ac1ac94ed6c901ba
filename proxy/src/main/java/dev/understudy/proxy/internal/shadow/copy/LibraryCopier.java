package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.proxy.internal.shadow.script.Tracer;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Copies the primary's function libraries to the shadow, when a function is used and they are in doubt. */
public final class LibraryCopier {
    private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static final byte[][] LIST = RespConnection.command("FUNCTION", "LIST", "WITHCODE");

    private final boolean copying;
    private final Probes probes;
    private final ScriptRegistry scripts;
    private final ShadowConnector connector;
    private final ShadowGuard guard;
    private final KeyTrust trust;
    private long notBefore = System.nanoTime();

    public LibraryCopier(
            boolean copying,
            Probes probes,
            ScriptRegistry scripts,
            ShadowConnector connector,
            ShadowGuard guard,
            KeyTrust trust) {
        this.copying = copying;
        this.probes = probes;
        this.scripts = scripts;
        this.connector = connector;
        this.guard = guard;
        this.trust = trust;
    }

    public void copy() {
        long now = System.nanoTime();
        if (copying && now - notBefore >= 0) {
            notBefore = now + REST_NANOS;
            probes.ask(0, List.<byte[][]>of(LIST), List.of(), answer -> {
                if (!answer.failed()
                        && answer.overlap() == Overlap.NONE
                        && answer.replies().get(0) instanceof Reply.Array list) {
                    scripts.forgetLibraries();
                    list.elements().forEach(this::learn);
                    load(codeOf(list));
                }
            });
        }
    }

    /** LOAD refuses a name that is taken, so without the FLUSH nothing is lost. What the shadow ends up with decides. */
    private void load(Set<String> libraries) {
        List<byte[][]> commands = new ArrayList<>();
        boolean flushed = guard.mayOverwrite();
        if (flushed) {
            commands.add(RespConnection.command("FUNCTION", "FLUSH"));
        }
        for (String library : libraries) {
            byte[] code = Ascii.bytes(library);
            commands.add(new byte[][] {Ascii.bytes("FUNCTION"), Ascii.bytes("LOAD"), code});
        }

        if (!flushed) {
            commands.add(LIST);
        }
        connector.run(
                0,
                commands,
                replies -> trust.setLibrariesInDoubt(replies == null
                        || (flushed
                                ? replies.stream().anyMatch(Reply.Err.class::isInstance)
                                : !(replies.get(replies.size() - 1) instanceof Reply.Array held
                                        && codeOf(held).equals(libraries)))));
    }

    private void learn(Reply library) {
        scripts.learnLibrary(
                Ascii.bytes(Fields.text(Fields.get(library, "library_code"))),
                Fields.elements(Fields.get(library, "functions")).stream()
                        .map(function -> Fields.text(Fields.get(function, "name")))
                        .toList());
    }

    private static Set<String> codeOf(Reply.Array libraries) {
        return libraries.elements().stream()
                .filter(library ->
                        !Fields.text(Fields.get(library, "library_name")).startsWith(Tracer.PREFIX))
                .map(library -> Fields.text(Fields.get(library, "library_code")))
                .collect(Collectors.toSet());
    }
}
