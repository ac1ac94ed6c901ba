package dev.understudy.proxy.internal.shadow;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.InitialData;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.confirm.Confirmer;
import dev.understudy.proxy.internal.shadow.confirm.UnconfirmedMismatch;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.proxy.internal.shadow.copy.Copier;
import dev.understudy.proxy.internal.shadow.copy.DataFindings;
import dev.understudy.proxy.internal.shadow.copy.KeyComparison;
import dev.understudy.proxy.internal.shadow.copy.KeyWriter;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.copy.LiveScan;
import dev.understudy.proxy.internal.shadow.copy.NamespaceScan;
import dev.understudy.proxy.internal.shadow.copy.NewestEntries;
import dev.understudy.proxy.internal.shadow.copy.PrimaryWatch;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.copy.WorkSchedule;
import dev.understudy.proxy.internal.shadow.pubsub.SubscriberMirror;
import dev.understudy.proxy.internal.shadow.replay.ClockWatch;
import dev.understudy.proxy.internal.shadow.replay.MismatchReporter;
import dev.understudy.proxy.internal.shadow.replay.PopRaces;
import dev.understudy.proxy.internal.shadow.replay.ReplayComparison;
import dev.understudy.proxy.internal.shadow.replay.Replayer;
import dev.understudy.proxy.internal.shadow.replay.ScriptComparison;
import dev.understudy.proxy.internal.shadow.replay.ScriptLoader;
import dev.understudy.proxy.internal.shadow.replay.ScriptedKeys;
import dev.understudy.proxy.internal.shadow.replay.TrustUpdater;
import dev.understudy.proxy.internal.shadow.trust.Key;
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
    private static final Duration CLEAN_UP_TIMEOUT = Duration.ofSeconds(1);

    /**
     * What is mirrored, and how the shadow is kept up to date.
     *
     * @param copiesPerSecond how many keys may be copied each second, or 0 for none
     * @param timeout for how long the shadow may leave commands unanswered before it is taken to be down
     * @param shared whether other proxies write to the same two servers
     * @param overwrite whether copying may replace what we did not write
     * @param readBackAfter how long after a client's write its key is compared, when it is
     */
    public record Settings(
            KeySample sample,
            int copiesPerSecond,
            long maxCopyBytes,
            Duration timeout,
            boolean shared,
            boolean overwrite,
            BackgroundPass.Work pass,
            Duration readBackAfter) {}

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

    /**
     * How things stand at one place in the journal.
     *
     * @param copying whether keys are still being compared or copied
     */
    public record Progress(boolean connected, boolean copying, long keysCopied) {}

    private final EventLoop loop = Loops.start("understudy-shadow");
    private final WorkSchedule schedule = new WorkSchedule(loop);
    private final KeyTrust trust = new KeyTrust(KeyTrust.MAX_SLOTS);
    private final AtomicLong doubtedKeys = new AtomicLong();

    private final Settings settings;
    private final Findings findings;
    private final ShadowGuard guard;
    private final LiveScan scan;
    private final BackgroundPass pass;
    private final Journal journal;
    private final Consumer<String> notices;

    private final ShadowConnector connector;
    private final Snapshots snapshots;
    private final PrimaryWatch watch;
    private final KeyWriter writer;
    private final Copier copier;
    private final TrustUpdater trustUpdater;
    private final ClockWatch clocks;
    private final ReplayComparison comparison;
    private final SubscriberMirror subscribers;
    private final JournalReader reader;
    private final ScriptLoader scriptLoader;
    private final NamespaceScan namespaces;
    private final ScriptComparison scripts;
    private final WriteHistory history = new WriteHistory();
    private final @Nullable Confirmer confirmer;

    /** Tells {@code notices} when the shadow is lost and when it is back. */
    public ShadowSide(
            Primary primary,
            Endpoint shadow,
            ShadowGuard guard,
            Settings settings,
            Journal journal,
            Findings findings,
            Consumer<String> notices) {

        this.guard = guard;
        this.settings = settings;
        this.journal = journal;
        this.notices = notices;
        this.findings = findings;
        connector = new ShadowConnector(
                loop, shadow, guard, settings.timeout(), journal.maxEntryBytes(), findings.shadowLatency(), notices);
        snapshots = new Snapshots(
                primary.probes(), connector::inTurn, primary.rules().catalog());
        watch = new PrimaryWatch(
                primary.probes(),
                connector::inTurn,
                task -> Loops.after(loop, ASK_AGAIN_MILLIS, task),
                trust,
                primary.info());
        Copier.Budget budget = new Copier.Budget(
                settings.sample(), settings.copiesPerSecond(), settings.maxCopyBytes(), settings.readBackAfter());
        writer = new KeyWriter(connector, guard, history);
        DataFindings dataFindings = new DataFindings(findings, history, this::confirm);
        copier = new Copier(schedule, budget, snapshots, writer, dataFindings, connector, trust);
        scan = new LiveScan(primary.endpoint(), shadow, settings.sample());
        pass = new BackgroundPass(loop, scan, copier, trust, watch, notices);
        LibraryCopier libraries = new LibraryCopier(
                settings.copiesPerSecond() > 0, primary.probes(), primary.scripts(), connector, guard, trust);
        trustUpdater = new TrustUpdater(trust, history, copier, libraries, guard, schedule);
        clocks = new ClockWatch(
                primary.probes(),
                primary.clockOffset(),
                connector,
                task -> Loops.after(loop, ASK_AGAIN_MILLIS, task),
                trust,
                trustUpdater);
        subscribers = new SubscriberMirror(loop, shadow, connector, findings, settings.timeout());
        if (settings.shared()) {
            subscribers.expectOthers();
        }
        comparison = new ReplayComparison(
                primary.rules(),
                trust,
                history,
                trustUpdater,
                subscribers,
                settings.sample().isPartial());
        confirmer = settings.shared()
                ? new Confirmer(
                        loop,
                        primary.rules(),
                        new Connections(primary.endpoint(), settings.timeout()),
                        new Connections(shadow, settings.timeout()),
                        settings.maxCopyBytes(),
                        trustUpdater::skew)
                : null;
        CommandCatalog catalog = primary.rules().catalog();
        scriptLoader = new ScriptLoader(primary.scripts(), catalog, primary.probes(), libraries, notices);
        namespaces =
                new NamespaceScan(schedule, settings.copiesPerSecond() > 0, primary.probes(), connector, copier, trust);
        scripts = new ScriptComparison(
                new CommandTypes(catalog, findings, new ScriptRegistry()),
                primary.rules(),
                comparison,
                trustUpdater,
                new ScriptedKeys(
                        trust,
                        history,
                        copier,
                        namespaces,
                        new NewestEntries(copier, primary.probes(), connector, trust, dataFindings)),
                settings.sample(),
                findings);
        Replayer replayer = new Replayer(
                settings.sample(),
                comparison,
                trustUpdater,
                new MismatchReporter(findings, history, watch, clocks, snapshots, comparison, confirmer),
                scriptLoader,
                scripts,
                new PopRaces(trust, settings.sample(), copier));
        reader = new JournalReader(loop, journal, connector, replayer, subscribers);
        findings.gauge(Gauge.SHADOW_CONNECTED, () -> connector.connection() == null ? 0 : 1);
        findings.gauge(Gauge.QUEUE_BYTES, journal::bytes);
        findings.gauge(Gauge.SUSPECT_KEYS, doubtedKeys::get);
        findings.gauge(Gauge.KEYS_COPIED, writer::written);
    }

    /**
     * Connects to the shadow and begins to read the journal. Unless both servers are empty, every key starts as suspect.
     *
     * @return whether both are empty
     */
    public boolean start(boolean primaryIsEmpty) throws IOException {
        journal.readWith(reader::accept);
        connector.start(new Connectivity());
        if (!guard.startedEmpty()) {
            findings.setInitialData(InitialData.UNSEEN);
            loop.execute(trust::startUnverified);
        } else if (!primaryIsEmpty) {
            loop.execute(() -> trust.doubtEverything(Reason.SUSPECT_KEY));
        }
        pass.start(settings.pass(), findings);
        Loops.every(loop, GAUGE_MILLIS, () -> doubtedKeys.set(trust.doubtedKeys()));
        return primaryIsEmpty && guard.startedEmpty();
    }

    /** Says, before {@link #start}, that the primary or the shadow is a cluster. */
    public void expectKeysToMove() {
        comparison.expectKeysToMove();
        subscribers.expectOthers();
    }

    /** Has the primary asked who it is now, so that a failover does not excuse a later fault. For the journal's reader. */
    public void recheckPrimary() {
        connector.inTurn(watch::failedOver);
    }

    /** Says, before {@link #start}, that the traffic is a replay, of which every run is to find the same. */
    public void expectReplay() {
        schedule.goByCount();
        scripts.expectNoRaces();
    }

    /** In a replay, starts the work that is due once these further commands are judged. For the journal's reader. */
    public void advance(int commands) {
        connector.inTurn(() -> schedule.advance(commands));
    }

    /** Tells how things stand once all that has been read is judged. For the journal's reader. */
    public void whenJudged(Consumer<Progress> then) {
        connector.inTurn(() -> then.accept(new Progress(
                connector.connection() != null, copier.isBusy() || namespaces.isReading(), writer.written())));
    }

    /** The primary is another server now. The shadow is connected anew, which checks again that the two are apart. */
    public void primaryMoved() {
        connector.reconnect("the primary has changed");
        recheckPrimary();
    }

    /** Compares all the data of the two servers. It blocks, and is safe under traffic. */
    public DatasetReport compareDatasets() throws IOException {
        return new LiveDatasetComparison(
                        loop, findings.config().ignore(), new KeyComparison(snapshots, connector, trust), this::confirm)
                .run(scan);
    }

    /** Drops what the shadow has yet to answer. Outcomes that wait only for the primary still come. */
    public void disconnect() {
        pass.close();
        journal.setOpen(false);
        loop.submit(connector::close).awaitUninterruptibly();
        loop.submit(subscribers::detachAll).awaitUninterruptibly();
        if (confirmer != null) {
            loop.submit(confirmer::close).awaitUninterruptibly();
        }
    }

    @Override
    public void close() {
        disconnect();
        journal.detachReader();
        Loops.stop(loop);
        if (!settings.shared()) {
            scriptLoader.removeLibraries(scan.shadow(), CLEAN_UP_TIMEOUT);
        }
    }

    /** A key that differs may still have been evicted, expired by a clock that stepped, or written by another proxy. */
    private void confirm(Key key, String type, Difference difference, Consumer<@Nullable Difference> then) {
        if (confirmer == null) {
            watch.check(doubt -> {
                if (doubt == Reason.NONE) {
                    clocks.check(step -> then.accept(step == Reason.NONE ? difference : null));
                } else {
                    then.accept(null);
                }
            });
            return;
        }
        List<byte[][]> writes = history.trace(List.of(key), history.position()).commands();
        confirmer.confirm(
                UnconfirmedMismatch.ofContent(key, type, writes),
                proof -> then.accept(proof == null ? null : proof.difference()));
    }

    private final class Connectivity implements ShadowConnector.Listener {
        private boolean wasDown;

        @Override
        public void onUp(Capabilities capabilities) {
            scriptLoader.connected(capabilities);
            clocks.shadowConnected(capabilities.clockOffset());
            if (wasDown) {
                findings.setShadowLost(false);
                subscribers.restore(reader.pause());
                trustUpdater.enterGap(JournalEntry.Gap.EVERYTHING);

                notices.accept("The shadow is back. Its keys are suspect until they are copied or overwritten.");
            }
            journal.setOpen(true);
        }

        @Override
        public void onDown(String why) {
            wasDown = true;
            subscribers.detachAll();
            findings.setShadowLost(true);
            journal.setOpen(false);
            trustUpdater.enterGap(JournalEntry.Gap.EVERYTHING);
            notices.accept("Lost the shadow: " + why + ". Clients are not affected.");
        }
    }
}
