package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.capture.Recording;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.ReplayFacts;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Journal;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.order.Sequencer;
import dev.understudy.proxy.internal.session.ObserverContext;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.connection.Capabilities;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A replay of recorded traffic. It takes the place of the proxy's relay, with a scratch reference as the primary.
 *
 * <pre>
 * Recording → TrafficPlayer → ReferenceFeed ⇄ reference
 *                                  ↓ Journal
 *                               ShadowSide ⇄ target → Findings
 * </pre>
 */
public final class Playback implements AutoCloseable {
    private static final long MAX_BUDGET_BYTES = 256 << 20;
    private static final long MAX_COPY_BYTES = 16 << 20;

    /** A subscriber's message may be on its way for half a second. */
    private static final Duration DRAIN = Duration.ofSeconds(3);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    /**
     * How a replay runs.
     *
     * @param pace a multiple of the recorded pace, or null for as fast as possible
     * @param timeout for how long a server may be silent, or the target away
     */
    public record Settings(
            @Nullable Path snapshot, @Nullable Double pace, Duration timeout) {}

    private final EventLoop loop = Loops.start("understudy-feed");
    private final CompletableFuture<@Nullable String> whyStopped = new CompletableFuture<>();
    private final List<String> notes = new CopyOnWriteArrayList<>();
    private final Settings settings;
    private final Findings findings;
    private final int databases;
    private final ReferenceFeed feed;
    private final ShadowSide shadowSide;
    private final Rounds rounds;
    private final TrafficPlayer player;
    private final @Nullable PacedTraffic paced;

    private Playback(
            Settings settings,
            ScriptRegistry scripts,
            Target reference,
            Target target,
            Findings findings,
            Consumer<String> notices)
            throws IOException {
        this.settings = settings;
        this.findings = findings;
        Capabilities capabilities = Capabilities.of(reference.endpoint(), settings.timeout());
        databases = capabilities.databases();
        CommandCatalog catalog;
        Info info;
        boolean fenced;
        try (RespConnection server = reference.endpoint().connect(Protocol.RESP2, settings.timeout())) {
            catalog = CommandCatalog.read(server);
            info = Info.of(server.call("INFO"));
            fenced = Safeguards.isOurs(reference) && fence(server);
        }
        MemoryBudget budget =
                new MemoryBudget(Math.min(MAX_BUDGET_BYTES, Runtime.getRuntime().maxMemory() / 3));
        Journal journal = new Journal(loop, budget);
        CommandTypes types = new CommandTypes(catalog, findings, scripts);
        // Only subscribers' messages go through it, and they wait for nothing.
        Sequencer sequencer = new Sequencer(budget, journal::append);
        ObserverContext observers =
                new ObserverContext(types, budget, sequencer, findings, () -> sequencer.advance(System.nanoTime()));
        feed = new ReferenceFeed(loop, reference, journal, observers, settings.timeout());
        shadowSide = new ShadowSide(
                new ShadowSide.Primary(
                        reference.endpoint(),
                        feed,
                        new ReplyComparison(catalog),
                        scripts,
                        info,
                        capabilities.clockOffset()),
                target.endpoint(),
                new ShadowGuard(reference, target, false, notices),
                new ShadowSide.Settings(
                        new KeySample(1),
                        Integer.MAX_VALUE,
                        MAX_COPY_BYTES,
                        settings.timeout(),
                        false,
                        false,
                        BackgroundPass.Work.LIST,
                        Duration.ZERO),
                journal,
                findings,
                notices);
        shadowSide.expectReplay();
        feed.judgeWith(shadowSide);
        rounds = new Rounds(feed, settings.timeout());
        player = new TrafficPlayer(
                new Screening(types, scripts, findings),
                feed,
                rounds,
                new ReferenceScripts(rounds, feed.shared(), fenced),
                databases);
        paced = settings.pace() == null ? null : new PacedTraffic(new Pace(settings.pace()), player, rounds);
    }

    /**
     * Connects to two servers that are empty and the caller's to fill. They and the findings stay the caller's to close.
     *
     * @throws CannotRunException if a server does not cooperate
     */
    public static Playback start(
            Settings settings,
            ScriptRegistry scripts,
            Target reference,
            Target target,
            Findings findings,
            Consumer<String> notices) {
        Playback playback;
        try {
            playback = new Playback(settings, scripts, reference, target, findings, notices);
        } catch (IOException e) {
            throw new CannotRunException("cannot use the reference: " + e.getMessage(), e);
        }
        try {
            if (reference.isCluster() || target.isCluster()) {
                playback.shadowSide.expectKeysToMove();
            }
            playback.shadowSide.start(true);
            return playback;
        } catch (IOException e) {
            playback.close();
            throw new CannotRunException("cannot use the target: " + e.getMessage(), e);
        }
    }

    /**
     * Plays the recording and then compares the datasets, unless it is stopped first. Once only.
     *
     * @throws CannotRunException if a file cannot be used at all
     */
    public void run(Recording recording) {
        // A read from a pipe cannot be interrupted, so it must not be this thread's.
        Thread reader = new Thread(() -> play(recording), "understudy-replay");
        reader.setDaemon(true);
        reader.start();
        String why;
        try {
            why = whyStopped.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            reader.interrupt();
        }
        awaitOutcomes();
        shadowSide.disconnect();
        if (why != null) {
            notes.add(0, "The replay stopped early, because " + why + ".");
        }
        notes.addAll(recording.notes());
        if (paced != null && paced.mostLate().toSeconds() > 0) {
            notes.add("The replay fell up to " + paced.mostLate().toSeconds() + " s behind the pace.");
        }
        findings.setReplayFacts(
                new ReplayFacts(why == null && !recording.lacksTooMuch(), List.copyOf(notes), rounds.timings()));
    }

    /** Has {@link #run} return soon. Any thread may call it. */
    public void stop() {
        whyStopped.complete(CutShortException.interrupted().getMessage());
    }

    @Override
    public void close() {
        shadowSide.close();
        Loops.stop(loop);
    }

    private void play(Recording recording) {
        try {
            if (settings.snapshot() != null) {
                loadSnapshot(settings.snapshot());
            }
            recording.read(paced == null ? player : paced);
            player.finish();
            findings.datasetsCompared(shadowSide.compareDatasets());
            whyStopped.complete(null);
        } catch (CutShortException e) {
            whyStopped.complete(e.getMessage());
        } catch (IOException e) {
            notes.add("The datasets could not be compared: " + e.getMessage() + ".");
            whyStopped.complete(null);
        } catch (RuntimeException | Error e) {
            whyStopped.completeExceptionally(e);
        }
    }

    private void loadSnapshot(Path file) {
        long keys = new SnapshotLoader(file, feed, rounds, player, databases).load();
        long copied = findings.summary().gauges().getOrDefault(Gauge.KEYS_COPIED, 0L);
        notes.add(String.format(
                Locale.ROOT,
                "Keys in the snapshot: %,d, of which %,d were copied to the target.",
                keys,
                Math.min(keys, copied)));
    }

    private void awaitOutcomes() {
        long deadline = System.nanoTime() + DRAIN.toNanos();
        while (findings.summary().pending() > 0 && System.nanoTime() - deadline < 0) {
            Pace.sleep(POLL_NANOS);
        }
    }

    /** A script can compute a command's name, so only the server can surely stop it. Says whether it will. */
    private static boolean fence(RespConnection server) throws IOException {
        for (String command : ReferenceScripts.CONNECTING) {
            if (server.call("ACL", "SETUSER", "default", "-" + command) instanceof Reply.Err) {
                return false;
            }
        }
        return true;
    }
}
