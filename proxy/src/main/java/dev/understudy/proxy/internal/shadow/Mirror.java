package dev.understudy.proxy.internal.shadow;

import dev.understudy.proxy.internal.compare.ReplyComparison;
import dev.understudy.proxy.internal.findings.DatasetReport;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import dev.understudy.proxy.internal.findings.Reason;
import dev.understudy.proxy.internal.journal.Entry;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.journal.Scripts;
import dev.understudy.proxy.internal.target.Endpoint;
import dev.understudy.proxy.internal.target.Info;
import dev.understudy.proxy.internal.wire.Loops;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The shadow's side of the proxy: it reads the journal, and has a thread of its own to do so. */
public final class Mirror implements AutoCloseable {
    private static final int GAUGE_MILLIS = 100;

    /**
     * What is mirrored, and how the shadow is kept up to date.
     *
     * @param copiesPerSecond how many keys may be copied each second, or 0 for none
     * @param timeout for how long the shadow may leave commands unanswered before it is taken to be down
     * @param shared whether other proxies write to the same two servers
     */
    public record Settings(Sample sample, int copiesPerSecond, long maxCopyBytes, Duration timeout, boolean shared) {
        /** For the only proxy. */
        public Settings(Sample sample, int copiesPerSecond, long maxCopyBytes, Duration timeout) {
            this(sample, copiesPerSecond, maxCopyBytes, timeout, false);
        }
    }

    /**
     * The primary, as it was before any client came.
     *
     * @param clockOffset as {@link Survey#clockOffset}
     */
    public record Primary(
            Endpoint endpoint, Probes probes, ReplyComparison rules, Scripts scripts, Info info, long clockOffset) {}

    private final EventLoop loop = Loops.start("understudy-shadow");
    private final Ledger ledger = new Ledger(Ledger.MAX_SLOTS);
    private final AtomicLong doubtedKeys = new AtomicLong();
    private final Primary primary;
    private final Endpoint shadow;
    private final Settings settings;
    private final Journal journal;
    private final Consumer<String> notices;
    private final IgnoreRules ignore;
    private final Uplink uplink;
    private final Snapshots snapshots;
    private final PrimaryWatch watch;
    private final Bookkeeper bookkeeper;
    private final Judge judge;
    private final Replayer replayer;
    private final History history = new History();
    private final @Nullable Confirmer confirmer;

    /** Tells {@code notices} when the shadow is lost and when it is back */
    public Mirror(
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
        uplink = new Uplink(loop, shadow, settings.timeout(), journal.maxEntryBytes(), findings.shadowLatency());
        snapshots = new Snapshots(primary.probes(), primary.rules().catalog());
        watch = new PrimaryWatch(primary.probes(), uplink, ledger, primary.info());
        Copier copier = new Copier(loop, settings, snapshots, uplink, ledger, history);
        Libraries libraries =
                new Libraries(settings.copiesPerSecond() > 0, primary.probes(), primary.scripts(), uplink, ledger);
        bookkeeper = new Bookkeeper(ledger, history, copier, libraries);
        judge = new Judge(
                primary.rules(), ledger, history, bookkeeper, settings.sample().isPartial());
        confirmer = settings.shared() ? new Confirmer(loop, primary, shadow, settings, bookkeeper::skew) : null;
        replayer = new Replayer(
                settings.sample(),
                judge,
                bookkeeper,
                new Reporter(findings, history, watch, snapshots, judge, confirmer));
        findings.gauge(Gauge.SHADOW_CONNECTED, () -> uplink.link() == null ? 0 : 1);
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
            ledger.doubtEverything(Doubt.SUSPECT);
        }
        journal.readWith((batch, weight) -> loop.execute(() -> read(batch, weight)));
        uplink.start(new Connectivity());
        Loops.every(loop, GAUGE_MILLIS, () -> doubtedKeys.set(ledger.doubtedKeys()));
    }

    /** Says, before {@link #start}, that the primary or the shadow is a cluster. */
    public void expectKeysToMove() {
        judge.expectKeysToMove();
    }

    /** Has the primary asked who it is now, so that a failover does not excuse a later fault. For the journal's reader. */
    public void recheckPrimary() {
        watch.check(doubt -> {});
    }

    /** Compares all the data of the two servers. It blocks, and is safe under traffic. */
    public DatasetReport compareDatasets() throws IOException {
        return new Audit(loop, settings.sample(), ignore, ledger, snapshots, watch, uplink, history, confirmer)
                .run(primary.endpoint(), shadow);
    }

    /** Drops what the shadow has yet to answer. Verdicts that wait only for the primary still come. */
    public void disconnect() {
        journal.setOpen(false);
        loop.submit(uplink::close).awaitUninterruptibly();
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

    private void read(List<Entry> batch, long weight) {
        Link link = uplink.link();
        try {
            for (Entry entry : batch) {
                read(entry, link);
            }
        } finally {
            uplink.inTurn(() -> journal.release(weight));
            if (link != null) {
                link.endBatch();
            }
        }
    }

    private void read(Entry entry, @Nullable Link link) {
        if (entry instanceof Entry.Callback callback) {
            callback.action().run();
        } else if (link == null) {
            entry.count(Reason.SHADOW_DOWN);
        } else if (entry instanceof Exchange exchange) {
            replayer.replay(exchange, link);
        } else if (entry instanceof Entry.Transaction transaction) {
            replayer.replay(transaction, link);
        } else if (entry instanceof Entry.Gap gap) {
            replayer.miss(gap, link);
        }
    }

    private final class Connectivity implements Uplink.Listener {
        private boolean wasDown;

        @Override
        public void onUp(Survey survey) {
            bookkeeper.setSkew(primary.clockOffset() + survey.clockOffset());
            if (wasDown) {
                bookkeeper.enterGap(Entry.Gap.EVERYTHING);
                replayer.forgetScripts();
                notices.accept("The shadow is back. Its keys are suspect until they are copied or overwritten.");
            }
            journal.setOpen(true);
        }

        @Override
        public void onDown(String why) {
            wasDown = true;
            journal.setOpen(false);
            bookkeeper.enterGap(Entry.Gap.EVERYTHING);
            notices.accept("Lost the shadow: " + why + ". Clients are not affected.");
        }
    }
}
