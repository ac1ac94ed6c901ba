package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.gateway.Gateway;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.relay.AddressWatch;
import dev.understudy.proxy.internal.relay.ObserverLoop;
import dev.understudy.proxy.internal.relay.PrimaryProbes;
import dev.understudy.proxy.internal.relay.Relay;
import dev.understudy.proxy.internal.relay.RelayMode;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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

    private static final int POLL_MILLIS = 5;

    private final EventLoop loop;
    private final Findings findings;
    private final ObserverLoop observing;
    private final Journal journal;
    private final @Nullable AddressWatch addressWatch;
    private final Relay relay;
    private final RelayMode mode;
    private final ShadowSide shadowSide;
    private int port;

    private boolean closed;

    private ShadowProxy(
            ProxyConfig config,
            Target primaryTarget,
            RespConnection asked,
            Endpoint shadow,
            ShadowGuard guard,
            ScriptRegistry scripts,
            Findings findings,
            Consumer<String> notices)
            throws IOException {
        Endpoint primary = primaryTarget.endpoint();
        this.findings = findings;
        CommandCatalog catalog = CommandCatalog.read(asked);
        Info info = Info.of(asked.call("INFO"));
        long clockOffset = Capabilities.clockOffset(asked);
        loop = Loops.start("understudy-relay");
        ReplyComparison rules = new ReplyComparison(catalog);
        MemoryBudget budget = new MemoryBudget(config.queueBytes());
        observing = new ObserverLoop(loop, budget, config.orderWait() == null && !scripts.asksForText());
        journal = observing.journal();
        addressWatch = primaryTarget.mayMove()
                ? new AddressWatch(observing, primary, info.get("run_id"), notices, () -> followPrimary(notices))
                : null;
        relay = new Relay(
                observing,
                primaryTarget.dialer(),
                addressWatch,
                new CommandTypes(catalog, findings, scripts),
                findings);
        mode = config.mode(relay, primary);
        Probes probes = new PrimaryProbes(relay, mode, primary, catalog, notices);
        shadowSide = new ShadowSide(
                new ShadowSide.Primary(primary, probes, rules, scripts, info, clockOffset),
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
     * @param scripts those whose text is known beforehand
     * @param tap as {@link Journal#tap}
     * @param notices is told what an operator would want to know, a line at a time
     * @throws CannotRunException if the pair is unsafe, a server does not cooperate, or the port is taken
     */
    public static ShadowProxy start(
            ProxyConfig config,
            ScriptRegistry scripts,
            Consumer<JournalEntry> tap,
            Target primary,
            Target shadow,
            Findings findings,
            Consumer<String> notices) {
        requireSafe(primary, shadow);
        ShadowGuard guard = new ShadowGuard(primary, shadow, config.shadow().overwrite(), notices);
        ShadowProxy proxy;
        try (RespConnection asked = primary.endpoint().connect(Protocol.RESP2, TIMEOUT)) {
            proxy = new ShadowProxy(config, primary, asked, shadow.endpoint(), guard, scripts, findings, notices);
        } catch (IOException e) {
            throw new CannotRunException("cannot use the primary: " + e.getMessage(), e);
        }
        try {

            if (primary.isCluster() || shadow.isCluster()) {
                proxy.shadowSide.expectKeysToMove();
            }
            primary.viaGateway().ifPresent(gateway -> proxy.follow(gateway, "primary", notices));
            shadow.viaGateway().ifPresent(gateway -> proxy.follow(gateway, "shadow", notices));
            proxy.journal.tap(tap);
            boolean bothEmpty = proxy.shadowSide.start(Safeguards.holdsNothing(primary));
            proxy.port = proxy.relay.listen(config.address(), config.tls(), proxy.mode);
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
            if (addressWatch != null) {
                addressWatch.close();
            }
            shadowSide.close();
            observing.close();
        }
    }

    private void follow(Gateway gateway, String side, Consumer<String> notices) {
        gateway.onPossibleLoss(() -> distrustKeys(side, notices));
        gateway.onLoginNotice(notices);
        gateway.holdWithin(relay.observers().budget());
    }

    private void distrustKeys(String side, Consumer<String> notices) {
        try {
            loop.execute(() -> {
                relay.journalGap(shadowSide::recheckPrimary);
                notices.accept("The " + side + " may have lost writes, as in a failover."
                        + " Keys are suspect until they are copied or overwritten.");
            });
        } catch (RejectedExecutionException stopped) {
            // The target has outlived the proxy.
        }
    }

    /** Nothing of the new server's is in the journal yet, and what is left of the old one's will not be. */
    private void followPrimary(Consumer<String> notices) {
        journal.append(JournalEntry.Gap.EVERYTHING);
        journal.append(new JournalEntry.Callback(shadowSide::primaryMoved));
        notices.accept(
                "The primary's address now leads to another server, or it has restarted. Keys are suspect until they"
                        + " are copied or overwritten, and clients that are still with the old server are not compared.");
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
}
