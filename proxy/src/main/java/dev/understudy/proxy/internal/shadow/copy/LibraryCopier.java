package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Copies the primary's function libraries to the shadow, when a function is used and they are in doubt. */
public final class LibraryCopier {
    private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final boolean copying;
    private final Probes probes;
    private final ScriptRegistry scripts;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private long notBefore = System.nanoTime();

    public LibraryCopier(
            boolean copying, Probes probes, ScriptRegistry scripts, ShadowConnector connector, KeyTrust trust) {
        this.copying = copying;
        this.probes = probes;
        this.scripts = scripts;
        this.connector = connector;
        this.trust = trust;
    }

    public void copy() {
        long now = System.nanoTime();
        if (copying && now - notBefore >= 0) {
            notBefore = now + REST_NANOS;
            probes.ask(
                    0, List.<byte[][]>of(RespConnection.command("FUNCTION", "LIST", "WITHCODE")), List.of(), answer -> {
                        if (!answer.failed()
                                && !answer.raced()
                                && answer.replies().get(0) instanceof Reply.Array list) {
                            load(list.elements());
                        }
                    });
        }
    }

    private void load(List<Reply> libraries) {
        List<byte[][]> commands = new ArrayList<>();
        commands.add(RespConnection.command("FUNCTION", "FLUSH"));
        for (Reply library : libraries) {
            byte[] code = Ascii.bytes(Fields.text(Fields.get(library, "library_code")));
            scripts.learnLibrary(code);
            commands.add(new byte[][] {Ascii.bytes("FUNCTION"), Ascii.bytes("LOAD"), code});
        }
        connector.run(
                0,
                commands,
                replies -> trust.setLibrariesInDoubt(
                        replies == null || replies.stream().anyMatch(Reply.Err.class::isInstance)));
    }
}
