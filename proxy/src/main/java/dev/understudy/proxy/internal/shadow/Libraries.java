package dev.understudy.proxy.internal.shadow;

import dev.understudy.proxy.internal.compare.Fields;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.Scripts;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Copies the primary's function libraries to the shadow, when a function is used and they are in doubt. */
final class Libraries {
    private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final boolean copying;
    private final Probes probes;
    private final Scripts scripts;
    private final Uplink uplink;
    private final Ledger ledger;
    private long notBefore = System.nanoTime();

    Libraries(boolean copying, Probes probes, Scripts scripts, Uplink uplink, Ledger ledger) {
        this.copying = copying;
        this.probes = probes;
        this.scripts = scripts;
        this.uplink = uplink;
        this.ledger = ledger;
    }

    static boolean areUsedBy(Exchange exchange) {
        String name = exchange.verb().name();
        return name.startsWith("fcall") || name.startsWith("function");
    }

    void copy() {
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
        uplink.run(
                0,
                commands,
                replies -> ledger.setLibrariesInDoubt(
                        replies == null || replies.stream().anyMatch(Reply.Err.class::isInstance)));
    }
}
