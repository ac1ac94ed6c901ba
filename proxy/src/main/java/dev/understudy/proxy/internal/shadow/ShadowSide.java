package dev.understudy.proxy.internal.shadow;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.confirm.Confirmer;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnection;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.copy.PrimaryWatch;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.replay.MismatchReporter;
import dev.understudy.proxy.internal.shadow.replay.ReplayComparison;
import dev.understudy.proxy.internal.shadow.replay.Replayer;
import dev.understudy.proxy.internal.shadow.replay.TrustUpdater;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The shadow's side of the proxy: it reads the journal, and has a thread of its own to do so. */
public final class ShadowSide implements AutoCloseable {
    private static final int GAUGE_MILLIS = 100;
    private static final int ASK_AGAIN_MILLIS = 100;

    /**
     * What is mirrored, and how the shadow is kept up to date.
     *
     * @param copiesPerSecond how many keys may be copied each second, or 0 for none
     * @param timeout for how long the shadow may leave commands unanswered before it is taken to be down
     * @param shared whether other proxies write to the same two servers
     */
    public record Settings(
            KeySample sample, int copiesPerSecond, long maxCopyBytes, Duration timeout, boolean shared) {}

    /**
     * The primary, as it was before any client came.
     *
     * @param clockOffset as {@link Capabilities#clockOffset}
     */
    public record Primary(
            Endpoint endpoint,
            Probes probes,
            ReplyComparison rules,
            ScriptRegistry scripts,
            Info info,
            long clockOffset) {}

    private final EventLoop loop = Loops.start("understudy-shadow");
    private final KeyTrust trust = new KeyTrust(KeyTrust.MAX_SLOTS);
    private final AtomicLong doubtedKeys = new AtomicLong();
    private final Primary primary;
    private final Endpoint shadow;
    private final Settings settings;
    private final Journal journal;
    private final Consumer<String> notices;
    private final IgnoreRules ignore;
    private final ShadowConnector connector;
    private final Snapshots snapshots;
    private final PrimaryWatch watch;
    private final TrustUpdater trustUpdater;
    private final ReplayComparison comparison;
    private final Replayer replayer;
    private final WriteHistory history = new WriteHistory();
    private final @Nullable Confirmer confirmer;

    /** Tells {@code notices} when the shadow is lost and when it is back. */
    public ShadowSide(
            Primary primary,
            Endpoint shadow,
            Settings settings,
            Journal journal,
            Findings findings,
            Consumer<String> notices) {
        this.primary = primary;
        this.shadow = shadow;
        this.settings = settings;
        this.journal = journal;
        this.notices = notices;
        this.ignore = findings.config().ignore();
        connector = new ShadowConnector(
                loop, shadow, settings.timeout(), journal.maxEntryBytes(), findings.shadowLatency());
        snapshots = new Snapshots(primary.probes(), primary.rules().catalog());
        watch = new PrimaryWatch(
                primary.probes(),
                connector::inTurn,
                task -> Loops.after(loop, ASK_AGAIN_MILLIS, task),
                trust,
                primary.info());
        Copier.Budget budget =
                new Copier.Budget(settings.sample(), settings.copiesPerSecond(), settings.maxCopyBytes());
        Copier copier = new Copier(loop, budget, snapshots, connector, trust, history);
        LibraryCopier libraries = new LibraryCopier(
                settings.copiesPerSecond() > 0, primary.probes(), primary.scripts(), connector, trust);
        trustUpdater = new TrustUpdater(trust, history, copier, libraries);
        comparison = new ReplayComparison(
                primary.rules(), trust, history, trustUpdater, settings.sample().isPartial());
        confirmer = settings.shared()
                ? new Confirmer(
                        loop,
                        primary.rules(),
                        new Connections(primary.endpoint(), settings.timeout()),
                        new Connections(shadow, settings.timeout()),
                        settings.maxCopyBytes(),
                        trustUpdater::skew)
                : null;
        replayer = new Replayer(
                settings.sample(),
                comparison,
                trustUpdater,
                new MismatchReporter(findings, history, watch, snapshots, comparison, confirmer));
        findings.gauge(Gauge.SHADOW_CONNECTED, () -> connector.connection() == null ? 0 : 1);
        findings.gauge(Gauge.QUEUE_BYTES, journal::bytes);
        findings.gauge(Gauge.SUSPECT_KEYS, doubtedKeys::get);
        findings.gauge(Gauge.KEYS_COPIED, copier::copied);
    }

    /**
     * Connects to the shadow and begins to read the journal.
     *
     * @param bothEmpty whether the servers start with the same data, namely none. If not, every key starts as suspect
     */
    public void start(boolean bothEmpty) throws IOException {
        if (!bothEmpty) {
            trust.doubtEverything(Reason.SUSPECT_KEY);
        }
        journal.readWith((batch, weight) -> loop.execute(() -> read(batch, weight)));
        connector.start(new Connectivity());
        Loops.every(loop, GAUGE_MILLIS, () -> doubtedKeys.set(trust.doubtedKeys()));
    }

    /** Says, before {@link #start}, that the primary or the shadow is a cluster. */
    public void expectKeysToMove() {
        comparison.expectKeysToMove();
    }

    /** Has the primary asked who it is now, so that a failover does not excuse a later fault. For the journal's reader. */
    public void recheckPrimary() {
        connector.inTurn(watch::failedOver);
    }

    /** The primary is another server now. The shadow is connected anew, which checks again that the two are apart. */
    public void primaryMoved() {
        connector.reconnect("the primary has changed");
        recheckPrimary();
    }

    /** Compares all the data of the two servers. It blocks, and is safe under traffic. */
    public DatasetReport compareDatasets() throws IOException {
        return new LiveDatasetComparison(
                        loop, settings.sample(), ignore, trust, snapshots, watch, connector, history, confirmer)
                .run(primary.endpoint(), shadow);
    }

    /** Drops what the shadow has yet to answer. Outcomes that wait only for the primary still come. */
    public void disconnect() {
        journal.setOpen(false);
        loop.submit(connector::close).awaitUninterruptibly();
        if (confirmer != null) {
            loop.submit(confirmer::close).awaitUninterruptibly();
        }
    }

    @Override
    public void close() {
        disconnect();
        journal.detachReader();
        Loops.stop(loop);
    }

    private void read(List<JournalEntry> batch, long weight) {
        try {
            for (JournalEntry entry : batch) {
                read(entry, connector.connection());
            }
        } finally {
            connector.inTurn(() -> journal.release(weight));
            ShadowConnection connection = connector.connection();
            if (connection != null) {
                connection.endBatch();
            }
        }
    }

    private void read(JournalEntry entry, @Nullable ShadowConnection connection) {
        if (entry instanceof JournalEntry.Callback callback) {
            callback.action().run();
        } else if (connection == null) {
            entry.count(Reason.SHADOW_DOWN);
        } else if (entry instanceof Exchange exchange) {
            replayer.replay(exchange, connection);
        } else if (entry instanceof JournalEntry.Transaction transaction) {
            replayer.replay(transaction, connection);
        } else if (entry instanceof JournalEntry.Gap gap) {
            replayer.miss(gap, connection);
        }
    }

    private final class Connectivity implements ShadowConnector.Listener {
        private boolean wasDown;

        @Override
        public void onUp(Capabilities capabilities) {
            trustUpdater.setSkew(primary.clockOffset() + capabilities.clockOffset());
            if (wasDown) {
                trustUpdater.enterGap(JournalEntry.Gap.EVERYTHING);
                replayer.forgetScripts();
                notices.accept("The shadow is back. Its keys are suspect until they are copied or overwritten.");
            }
            journal.setOpen(true);
        }

        @Override
        public void onDown(String why) {
            wasDown = true;
            journal.setOpen(false);
            trustUpdater.enterGap(JournalEntry.Gap.EVERYTHING);
            notices.accept("Lost the shadow: " + why + ". Clients are not affected.");
        }
    }
}
