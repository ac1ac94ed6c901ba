package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.connection.ReplyHandler;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns the journal's exchanges and transactions into commands for the shadow, and their replies into outcomes. */
public final class Replayer {

    private final KeySample sample;
    private final ReplayComparison comparison;
    private final TrustUpdater updater;
    private final MismatchReporter reporter;
    private final ScriptLoader loader;
    private final ScriptComparison scripts;
    private final PopRaces pops;

    public Replayer(
            KeySample sample,
            ReplayComparison comparison,
            TrustUpdater updater,
            MismatchReporter reporter,
            ScriptLoader loader,
            ScriptComparison scripts,
            PopRaces pops) {
        this.sample = sample;
        this.comparison = comparison;
        this.updater = updater;
        this.reporter = reporter;
        this.loader = loader;
        this.scripts = scripts;
        this.pops = pops;
    }

    /** What gives an empty server the script or function that the command calls by name, if we have its text. */
    static Optional<byte[][]> loadCommand(Exchange exchange) {
        KnownScript script = exchange.script();
        byte[] source = script == null ? null : script.source();

        if (source == null || exchange.has(Trait.RUNS_SOURCE)) {
            return Optional.empty();
        }
        return Optional.of(new byte[][] {
            Ascii.bytes(exchange.has(Trait.RUNS_FUNCTION) ? "FUNCTION" : "SCRIPT"), Ascii.bytes("LOAD"), source
        });
    }

    public void replay(Exchange exchange, ShadowConnection connection) {
        Reason objection = objection(exchange, connection);
        if (objection != null) {
            exchange.count(objection);
            miss(exchange, objection, connection);
            return;
        }
        if (updater.mayTakeOthersData(exchange)) {
            updater.holdBack(exchange);
            return;
        }
        Replay replay = Replay.of(exchange);
        boolean wrapped = exchange.role() == SessionRole.BLOCKING && !exchange.isStateless();
        connection.enter(exchange.database(), exchange.protocol());
        if (!exchange.awaitedKeys().isEmpty()) {
            pops.askBefore(List.of(exchange), connection);
        }
        prepare(replay, false, connection);
        if (wrapped) {
            connection.write(Commands.MULTI);
        }
        connection.write(replay.sent());
        if (wrapped) {
            connection.write(Commands.EXEC);
        } else if (exchange.role() == SessionRole.WATCH) {
            // Whether the transaction runs is the primary's decision.
            connection.write(Commands.UNWATCH);
        }
        connection.then(new Single(replay, wrapped));
        noteSideEffects(exchange, connection);
    }

    public void replay(JournalEntry.Transaction transaction, ShadowConnection connection) {
        TransactionReplay replay = new TransactionReplay(transaction, comparison, scripts, updater, reporter);
        Reason objection = replay.isWellFormed() ? null : Reason.CONNECTION_STATE;
        for (Exchange exchange : replay.exchanges()) {
            objection = objection == null ? objection(exchange, connection) : objection;
        }
        if (objection != null) {
            transaction.count(objection);
            if (!replay.isWellFormed()) {
                miss(JournalEntry.Gap.EVERYTHING, connection);
            }
            for (Replay result : replay.results()) {
                miss(result.exchange(), objection, connection);
            }
            return;
        }
        connection.enter(transaction.end().database(), transaction.end().protocol());
        if (!transaction.end().awaitedKeys().isEmpty()) {
            pops.askBefore(replay.exchanges(), connection);
        }
        boolean flushes = transaction.exchanges().stream().anyMatch(ScriptLoader::flushes);
        replay.results().forEach(result -> prepare(result, flushes, connection));
        replay.commands().forEach(connection::write);
        connection.then(replay);
        transaction.exchanges().forEach(exchange -> noteSideEffects(exchange, connection));
    }

    public void miss(JournalEntry.@Nullable Gap gap, ShadowConnection connection) {
        if (gap == null) {
            return;
        }
        List<byte[]> keys = gap.keys().stream().filter(sample::covers).toList();
        if (gap.keys().isEmpty() || !keys.isEmpty()) {
            connection.then(ReplyHandler.of(() -> updater.enterGap(new JournalEntry.Gap(gap.database(), keys))));
        }
    }

    private @Nullable Reason objection(Exchange exchange, ShadowConnection connection) {
        Reason objection = Replay.objection(exchange);
        if (objection != null) {
            return objection;
        } else if (!connection.supports(
                exchange.database(), exchange.role() == SessionRole.HELLO ? Protocol.RESP2 : exchange.protocol())) {
            return Reason.UNSUPPORTED_SESSION;
        }
        KnownScript script = exchange.script();
        if (!sample.coversAll(exchange.keys())) {
            return Reason.NOT_SAMPLED;
        }
        return script == null ? null : loader.objection(exchange, script);
    }

    /** The primary has answered the command, and the shadow is not sent it. */
    private void miss(Exchange exchange, Reason why, ShadowConnection connection) {
        KnownScript script = exchange.script();
        if (script == null) {
            loader.follow(exchange, connection);
            miss(exchange.failed() ? null : exchange.gap(), connection);
        } else if (!ScriptLoader.isMissing(exchange.reply())) {
            connection.then(ReplyHandler.of(() -> scripts.miss(exchange, script, why)));
        }
    }

    private void prepare(Replay replay, boolean mayBeFlushed, ShadowConnection connection) {
        ScriptCall call = replay.call();
        if (call == null) {
            loader.follow(replay.exchange(), connection);
        } else {
            loader.prepare(call, mayBeFlushed, connection);
        }
    }

    private void noteSideEffects(Exchange exchange, ShadowConnection connection) {
        if (exchange.role() == SessionRole.SELECT || exchange.role() == SessionRole.HELLO) {
            connection.forgetPlace();
        } else if (ScriptLoader.flushes(exchange)) {
            loader.flushed();
        }
    }

    /** One command outside a transaction. */
    private final class Single implements ReplyHandler {
        private final Replay replay;
        private final boolean wrapped;

        Single(Replay replay, boolean wrapped) {
            this.replay = replay;
            this.wrapped = wrapped;
        }

        @Override
        public boolean settle(List<byte[]> replies, long now) {
            long mark = reporter.mark();
            byte[] actual = replay.received(wrapped ? unwrap(replies) : replies.get(0));
            if (replay.exchange().isBlockingPop()) {
                replay.exchange()
                        .setOverlap(PopRaces.overlapOf(replay.exchange(), replay.expected(), actual), List.of());
            }
            ScriptCall call = replay.call();
            Outcome outcome =
                    call == null ? comparison.compare(replay, actual, now) : scripts.compare(call, actual, now);
            reporter.report(replay, List.of(), actual, outcome, mark);
            return outcome instanceof Difference;
        }

        @Override
        public void drop() {
            replay.exchange().count(Reason.SHADOW_DOWN);
        }

        @Override
        public void garbled(ProtocolException cause) {
            reporter.report(
                    replay,
                    List.of(),
                    FrameReader.error(String.valueOf(cause.getMessage())),
                    ReplayComparison.MALFORMED,
                    reporter.mark());
        }
    }

    /** From the replies to MULTI, one command and EXEC, the command's. If it was not queued, its own reply says why, or is its answer. */
    public static byte[] unwrap(List<byte[]> replies) {
        if (!FrameReader.startsWith(replies.get(1), "+QUEUED")) {
            return replies.get(1);
        }
        List<byte[]> results = FrameReader.elements(replies.get(2));
        return results.size() == 1 ? results.get(0) : replies.get(2);
    }

    /** Whether the primary turned it down for the user's rights or its own state. */
    public static boolean wasRefused(Exchange exchange) {
        return exchange.failed() && Replay.objection(exchange) == Reason.REFUSED;
    }
}
