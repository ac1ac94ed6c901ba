package dev.understudy.proxy.internal.shadow;

import dev.understudy.proxy.internal.compare.Arguments;
import dev.understudy.proxy.internal.findings.Reason;
import dev.understudy.proxy.internal.journal.Entry;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Role;
import dev.understudy.proxy.internal.journal.Script;
import dev.understudy.proxy.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespConnection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Turns the journal's exchanges and transactions into commands for the shadow, and their replies into verdicts. */
final class Replayer {
    private static final byte[][] MULTI = RespConnection.command("MULTI");
    private static final byte[][] EXEC = RespConnection.command("EXEC");
    private static final byte[][] UNWATCH = RespConnection.command("UNWATCH");
    private static final Step IGNORED = Step.of(() -> {});

    private final Sample sample;
    private final Judge judge;
    private final Bookkeeper bookkeeper;
    private final Reporter reporter;
    private final Set<Script> loaded = Collections.newSetFromMap(new WeakHashMap<>());

    Replayer(Sample sample, Judge judge, Bookkeeper bookkeeper, Reporter reporter) {
        this.sample = sample;
        this.judge = judge;
        this.bookkeeper = bookkeeper;
        this.reporter = reporter;
    }

    /** What gives an empty server the script or function that the command calls by name, if we have its text. */
    static Optional<byte[][]> loadCommand(Exchange exchange) {
        Script script = exchange.script();
        byte[] source = script == null ? null : script.source();
        String name = exchange.verb().name();
        if (source == null || !(name.startsWith("evalsha") || name.startsWith("fcall"))) {
            return Optional.empty();
        }
        return Optional.of(
                new byte[][] {Ascii.bytes(name.startsWith("fcall") ? "FUNCTION" : "SCRIPT"), Ascii.bytes("LOAD"), source
                });
    }

    /** The shadow may have been restarted, or missed a command. */
    void forgetScripts() {
        loaded.clear();
    }

    void replay(Exchange exchange, Link link) {
        Reason objection = objection(exchange, link);
        if (objection != null) {
            exchange.count(objection);
            boolean mayHaveWritten = !exchange.failed()
                    || (exchange.script() != null && !FrameReader.startsWith(exchange.reply(), "-NOSCRIPT"));
            miss(mayHaveWritten ? exchange.gap() : null, link);
            return;
        }
        Replay replay = Replay.of(exchange);
        boolean wrapped = exchange.role() == Role.BLOCKING && !exchange.isStateless();
        link.enter(exchange.database(), exchange.protocol());
        prepare(exchange, link);
        if (wrapped) {
            link.write(MULTI);
        }
        link.write(replay.command());
        if (wrapped) {
            link.write(EXEC);
        } else if (exchange.role() == Role.WATCH) {
            // Whether the transaction runs is the primary's decision.
            link.write(UNWATCH);
        }
        link.then(new Single(replay, wrapped));
        noteSideEffects(exchange, link);
    }

    void replay(Entry.Transaction transaction, Link link) {
        TransactionReplay replay = new TransactionReplay(transaction, judge, bookkeeper, reporter);
        Reason objection = replay.isWellFormed() ? null : Reason.CONNECTION_STATE;
        for (Exchange exchange : replay.exchanges()) {
            objection = objection == null ? objection(exchange, link) : objection;
        }
        if (objection != null) {
            transaction.count(objection);
            replay.gaps().forEach(gap -> miss(gap, link));
            return;
        }
        link.enter(transaction.end().database(), transaction.end().protocol());
        transaction.exchanges().forEach(exchange -> prepare(exchange, link));
        replay.commands().forEach(link::write);
        link.then(replay);
        transaction.exchanges().forEach(exchange -> noteSideEffects(exchange, link));
    }

    void miss(Entry.@Nullable Gap gap, Link link) {
        if (gap == null) {
            return;
        }
        List<byte[]> keys = gap.keys().stream().filter(sample::covers).toList();
        if (gap.keys().isEmpty() || !keys.isEmpty()) {
            link.then(Step.of(() -> bookkeeper.enterGap(new Entry.Gap(gap.database(), keys))));
        }
    }

    private @Nullable Reason objection(Exchange exchange, Link link) {
        Reason objection = Replay.objection(exchange);
        if (objection != null) {
            return objection;
        } else if (!link.supports(
                exchange.database(), exchange.role() == Role.HELLO ? Protocol.RESP2 : exchange.protocol())) {
            return Reason.UNSUPPORTED_SESSION;
        }
        return sample.coversAll(exchange.keys()) ? null : Reason.NOT_SAMPLED;
    }

    private void prepare(Exchange exchange, Link link) {
        Script script = exchange.script();
        if (script != null && exchange.verb().name().startsWith("evalsha") && loaded.add(script)) {
            loadCommand(exchange).ifPresent(load -> {
                link.write(load);
                link.then(IGNORED);
            });
        }
    }

    private void noteSideEffects(Exchange exchange, Link link) {
        if (exchange.role() == Role.SELECT || exchange.role() == Role.HELLO) {
            link.forgetPlace();
        } else if (exchange.role() == Role.PRIVATE && Arguments.is(exchange.command(), 1, "flush")) {
            forgetScripts();
        }
    }

    /** One command outside a transaction. */
    private final class Single implements Step {
        private final Replay replay;
        private final boolean wrapped;

        Single(Replay replay, boolean wrapped) {
            this.replay = replay;
            this.wrapped = wrapped;
        }

        @Override
        public boolean settle(List<byte[]> replies, long now) {
            long mark = reporter.mark();
            Verdict verdict = judge.weigh(replay, wrapped ? unwrap(replies) : replies.get(0), now);
            reporter.report(replay, List.of(), verdict, mark);
            return verdict instanceof Verdict.Fault;
        }

        @Override
        public void drop() {
            replay.exchange().count(Reason.SHADOW_DOWN);
        }

        @Override
        public void garbled(ProtocolException cause) {
            reporter.report(replay, List.of(), Verdict.Fault.malformed(cause), reporter.mark());
        }

        /** If the command was not queued, its own reply says why, or is its answer. */
        private static byte[] unwrap(List<byte[]> replies) {
            if (!FrameReader.startsWith(replies.get(1), "+QUEUED")) {
                return replies.get(1);
            }
            List<byte[]> results = FrameReader.elements(replies.get(2));
            return results.size() == 1 ? results.get(0) : replies.get(2);
        }
    }
}
