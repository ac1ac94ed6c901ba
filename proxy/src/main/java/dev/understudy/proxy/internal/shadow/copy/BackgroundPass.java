package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Goes through every key of both servers, whenever a database is in doubt as a whole. When it is through, trust
 * is that database's common status, and so costs no memory for each key. It waits on a thread of its own.
 */
public final class BackgroundPass implements AutoCloseable {
    /** What is done with each key. */
    public enum Work {
        NONE,
        /** It is only noted as being in doubt, and is not read. So a key that is made later is trusted from the start. */
        LIST,
        COPY
    }

    /** So many keys can be in doubt one by one. */
    private static final long MAX_LISTED_KEYS = 500_000;

    /** A primary that keeps evicting keeps all keys in doubt, and must not be scanned all the time for it. */
    private static final int PAUSE_PER_LISTING_TIME = 10;

    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long MAX_PAUSE_MILLIS = TimeUnit.MINUTES.toMillis(10);
    private static final int PROGRESS_STEPS = 10;
    private static final int LEAST_KEYS_A_STEP = 10_000;

    /** The copier waits for a lost shadow for as long as it takes, and so do we. */
    private static final Duration PATIENCE = Duration.ofDays(1);

    private final Thread thread = new Thread(this::run, "understudy-pass");
    private final AtomicLong visited = new AtomicLong();
    private final EventLoop loop;
    private final LiveScan scan;
    private final Copier copier;
    private final KeyTrust trust;
    private final PrimaryWatch watch;
    private final Consumer<String> notices;
    private volatile long total;
    private boolean copies;

    public BackgroundPass(
            EventLoop loop,
            LiveScan scan,
            Copier copier,
            KeyTrust trust,
            PrimaryWatch watch,
            Consumer<String> notices) {
        this.loop = loop;
        this.scan = scan;
        this.copier = copier;
        this.trust = trust;
        this.watch = watch;
        this.notices = notices;
    }

    public void start(Work work, Findings findings) {
        if (work == Work.NONE) {
            return;
        }
        copies = work == Work.COPY;
        if (copies) {
            findings.gauge(Gauge.PASS_KEYS_DONE, visited::get);
            findings.gauge(Gauge.PASS_KEYS_TOTAL, () -> Math.max(total, visited.get()));
        }
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private void run() {
        long pause = FIRST_PAUSE_MILLIS;
        try {
            while (true) {
                if (loop.submit(trust::needsPass).get()) {
                    long start = System.nanoTime();
                    pause = attempt() ? FIRST_PAUSE_MILLIS : Math.min(2 * pause, MAX_PAUSE_MILLIS);
                    Thread.sleep(
                            copies
                                    ? 0
                                    : PAUSE_PER_LISTING_TIME
                                            * TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
                }
                Thread.sleep(pause);
            }
        } catch (InterruptedException | ExecutionException | RejectedExecutionException stopping) {
            // The proxy is closing.
        }
    }

    private boolean attempt() throws InterruptedException {
        String obstacle;
        try {
            if (!copies && scan.estimate() > MAX_LISTED_KEYS) {
                return false;
            } else if (walk()) {
                tell(String.format(Locale.ROOT, "The pass over all keys is through, after %,d keys.", visited.get()));
                return true;
            }
            obstacle = "all keys fell in doubt again, or too many of them stay in doubt";
        } catch (IOException e) {
            obstacle = String.valueOf(e.getMessage());
        }
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        loop.execute(() -> trust.endPass(false));
        tell("The pass over all keys will start again: " + obstacle + ".");
        return false;
    }

    /** Says whether no database is left in doubt. */
    private boolean walk() throws IOException {
        LiveScan.await(loop.submit(trust::beginPass), PATIENCE);
        visited.set(0);
        total = scan.estimate();
        scan.run(keys -> {
            CompletableFuture<Boolean> started = new CompletableFuture<>();
            loop.execute(() -> copier.visit(keys, copies, () -> started.complete(true)));
            LiveScan.await(started, PATIENCE);
            advance(keys.size());
        });
        total = visited.get();
        // Asking the primary also waits for the journal, which may hold a write to a key that SCAN no longer found.
        CompletableFuture<Boolean> ended = new CompletableFuture<>();
        loop.execute(() -> watch.check(doubt -> {
            trust.endPass(true);
            ended.complete(!trust.needsPass());
        }));
        return LiveScan.await(ended, PATIENCE);
    }

    /** Only of a pass that the user asked for. */
    private void tell(String notice) {
        if (copies) {
            notices.accept(notice);
        }
    }

    private void advance(int keys) {
        long step = Math.max(total / PROGRESS_STEPS, LEAST_KEYS_A_STEP);
        long done = visited.addAndGet(keys);
        if (done / step > (done - keys) / step && done < total) {
            tell(String.format(Locale.ROOT, "The pass over all keys is at %,d of about %,d.", done, total));
        }
    }
}
