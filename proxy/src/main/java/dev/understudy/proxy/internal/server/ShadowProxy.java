package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.report.Evidence;
import dev.understudy.proxy.internal.report.Verdict;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;

/**
 * A running proxy.
 *
 * <pre>
 * clients ⇄ Relay ⇄ primary
 *             ↓ Journal
 *           ShadowSide ⇄ shadow → Findings
 * </pre>
 */
public final class ShadowProxy implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final Duration DRAIN = Duration.ofSeconds(3);
    private static final Duration LONGEST_KEEP_ALIVE = Duration.ofSeconds(15);
    private static final int POLL_MILLIS = 5;

    private final EventLoop loop = Loops.start("understudy-relay");
    private final Findings findings;
    private final Journal journal;
    private final Relay relay;
    private final ShadowSide shadowSide;
    private int port;

    private boolean closed;

    /** What is asked of the primary before any client comes. */
    private record PrimaryFacts(
            CommandCatalog catalog, Info info, long clockOffset, boolean demandsLogin, Duration keepAlive) {}

    private ShadowProxy(
            ProxyConfig config,
            Endpoint primary,
            PrimaryFacts about,
            Endpoint shadow,
            ShadowGuard guard, ScriptRegistry scripts, Findings findings,
            Consumer<String> notices) {
        this.findings = findings;
        ReplyComparison rules = new ReplyComparison(about.catalog());
        
        journal = new Journal(loop, config.queueBytes());
        relay = new Relay(
                loop,
                Dialer.of(primary),
                new Relay.Settings(
                        primary.identity(Protocol.RESP2), about.demandsLogin(), config.orderWait(), about.keepAlive()),
                new CommandTypes(about.catalog(), findings, scripts),
                journal,
                findings);
        shadowSide = new ShadowSide(
                new ShadowSide.Primary(primary, relay, rules, scripts, about.info(), about.clockOffset()),
                shadow,
                guard,
                config.shadow(),
                journal,
                findings,
                notices);
    }

    /**
     * Starts to listen. The targets and the findings stay the caller's to close.
     *
     * @param notices is told what an operator would want to know, a line at a time
     * @throws CannotRunException if the pair is unsafe, a server does not cooperate, or the port is taken
     */
    public static ShadowProxy start(
            ProxyConfig config, Target primary, Target shadow, Findings findings, Consumer<String> notices) {
        return start(config, new ScriptRegistry(), primary, shadow, findings, notices);
    }

    /** @param scripts those whose text is known beforehand */
    public static ShadowProxy start(ProxyConfig config, ScriptRegistry scripts, Target primary, Target shadow, Findings findings, Consumer<String> notices) {
        requireSafe(primary, shadow);
        PrimaryFacts about = askPrimary(primary);
        ShadowGuard guard = new ShadowGuard(primary, shadow, config.shadow().overwrite(), notices);
        ShadowProxy proxy =
                new ShadowProxy(config, primary.endpoint(), about, shadow.endpoint(), guard, scripts, findings, notices);
        try {

            if (primary.isCluster() || shadow.isCluster()) {
                proxy.shadowSide.expectKeysToMove();
            }
            primary.onPossibleLoss(() -> proxy.distrustKeys("primary", notices));
            shadow.onPossibleLoss(() -> proxy.distrustKeys("shadow", notices));
            boolean bothEmpty = proxy.shadowSide.start(Safeguards.holdsNothing(primary));
            proxy.port = proxy.relay.listen(config.address(), config.tls());
            if (!bothEmpty) {
                notices.accept("The servers do not both start empty, so each key is suspect until it is "
                        + (config.shadow().copiesPerSecond() > 0 ? "copied or " : "") + "overwritten.");
            }
            return proxy;
        } catch (IOException e) {
            proxy.close();
            throw new CannotRunException("cannot use the shadow: " + e.getMessage(), e);
        } catch (RuntimeException e) {
            proxy.close();
            throw e;
        }
    }

    public int port() {
        return port;
    }

    /** Compares all the data of the two servers. It blocks, and is safe under traffic. */
    public DatasetReport compareDatasets() throws IOException {
        DatasetReport report = shadowSide.compareDatasets();
        findings.datasetsCompared(report);
        return report;
    }

    /** Whether a command has mismatched, or a comparison of the datasets has found a key that differs. */
    public boolean foundDifference() {
        return Verdict.of(Evidence.of(findings)).answer() == Verdict.Answer.DIFFERS;
    }

    /** Answers the commands that it has taken, lets the shadow catch up, and stops. Each wait is a few seconds at most. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            relay.drain(DRAIN);
            awaitOutcomes();
            shadowSide.disconnect();
            awaitOutcomes();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            shadowSide.close();
            Loops.stop(loop);
        }
    }

    private void distrustKeys(String side, Consumer<String> notices) {
        try {
            loop.execute(() -> {
                journal.append(JournalEntry.Gap.EVERYTHING);
                journal.append(new JournalEntry.Callback(shadowSide::recheckPrimary));
                notices.accept("The " + side + " may have lost writes, as in a failover."
                        + " Keys are suspect until they are copied or overwritten.");
            });
        } catch (RejectedExecutionException stopped) {
            // The target has outlived the proxy.
        }
    }

    private void awaitOutcomes() throws InterruptedException {
        long deadline = System.nanoTime() + DRAIN.toNanos();
        while (findings.summary().pending() > 0 && System.nanoTime() - deadline < 0) {
            Thread.sleep(POLL_MILLIS);
        }
    }

    private static void requireSafe(Target primary, Target shadow) {
        if (Safeguards.sameServer(primary, shadow)) {
            throw new CannotRunException(
                    "the primary and the shadow are the same server, so every write would be made twice");
        }
        if (primary.endpoint().database() != 0 || shadow.endpoint().database() != 0) {
            throw new CannotRunException("the proxy's clients choose their own database: give the URIs without /db");
        }
    }

    private static PrimaryFacts askPrimary(Target primary) {
        try (RespConnection server = primary.endpoint().connect(Protocol.RESP2, TIMEOUT)) {
            return new PrimaryFacts(
                    CommandCatalog.read(server),
                    Info.of(server.call("INFO")),
                    Capabilities.clockOffset(server),
                    demandsLogin(primary.endpoint()),
                    keepAlive(server));
        } catch (IOException e) {
            throw new CannotRunException("cannot use the primary: " + e.getMessage(), e);
        }
    }

    private static boolean demandsLogin(Endpoint primary) throws IOException {
        Endpoint anonymous = primary.withLogin(null);
        try (RespConnection stranger = anonymous.connect(Protocol.RESP2, TIMEOUT)) {
            return stranger.call("PING") instanceof Reply.Err error
                    && error.code().equals("NOAUTH");
        }
    }

    /** Well within the time after which the primary closes an idle connection. */
    private static Duration keepAlive(RespConnection primary) throws IOException {
        String seconds = Fields.text(Fields.get(primary.call("CONFIG", "GET", "timeout"), 1));
        Duration quarter = seconds.matches("[1-9]\\d{0,8}")
                ? Duration.ofSeconds(Long.parseLong(seconds)).dividedBy(4)
                : LONGEST_KEEP_ALIVE;
        return Collections.min(List.of(quarter, LONGEST_KEEP_ALIVE));
    }
}
