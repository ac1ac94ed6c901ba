package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.KeyPattern;
import dev.understudy.core.internal.log.Mismatch;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where the data path reports what became of each command. Every method may be called from any thread.
 *
 * <p>A command is first {@link #received}, and then ends exactly once: in {@link CommandTally#matched}, in {@link
 * CommandTally#unverified}, or in {@link #mismatched}. Between the two it is pending.
 */
public final class Findings implements AutoCloseable {
    /** Redis has about 370 commands and subcommands, and modules add theirs. */
    static final int MAX_COMMAND_NAMES = 1024;

    static final String OTHER_COMMANDS = "(OTHER)";

    private final FindingsConfig config;
    private final String primary;
    private final String shadow;
    private final LongAdder received = new LongAdder();
    private final Map<String, CommandTally> tallies = new ConcurrentHashMap<>();
    private final Map<String, ScriptTally> scripts = new ConcurrentHashMap<>();
    private final Map<Gauge, LongSupplier> gauges = new ConcurrentHashMap<>();
    private final Latency primaryLatency = new Latency();
    private final Latency shadowLatency = new Latency();
    private final AtomicLong lastId = new AtomicLong();
    private final Groups groups = new Groups();
    private final Redaction redaction;
    private final @Nullable LogWriter log;
    private volatile @Nullable InitialData initialData;

    private volatile Runnable catchUp = () -> {};
    private volatile @Nullable ReplayFacts replayFacts;
    private final RunClock clock;
    private @Nullable DatasetReport dataset;

    public Findings(FindingsConfig config, String primary, String shadow, InstantSource clock) {
        this.clock = new RunClock(clock);
        this.config = config;
        this.primary = primary;
        this.shadow = shadow;
        redaction = new Redaction(config.redact());
        log = config.log() == null ? null : new LogWriter(config.log(), redaction);
    }

    /** Starts from zero, and opens the log if there is one. The two descriptions name the servers to people. */
    public static Findings open(FindingsConfig config, String primary, String shadow) {
        return new Findings(config, primary, shadow, InstantSource.system());
    }

    public void received(int commands) {
        received.add(commands);
    }

    /** The tally of a command such as {@code get} or {@code object|encoding}. Look it up once, and keep it. */
    public CommandTally tally(String name) {
        CommandTally known = tallies.get(name);
        if (known != null) {
            return known;
        }
        String label = Mismatch.label(name);
        boolean fits = tallies.size() < MAX_COMMAND_NAMES || tallies.containsKey(label);
        return tallies.computeIfAbsent(fits ? label : OTHER_COMMANDS, CommandTally::new);
    }

    /** The tally of a script's SHA-1 or a function's name. Past 1,024 names, the rest share one. */
    public ScriptTally scriptTally(String asGiven) {
        String name = asGiven.replaceAll("\\W", "?");
        boolean fits = scripts.size() < MAX_COMMAND_NAMES || scripts.containsKey(name);
        return scripts.computeIfAbsent(fits ? name : OTHER_COMMANDS, absent -> new ScriptTally());
    }

    /** Ends a command as mismatched, or as skipped if an ignore rule covers it. Its arrays must not change later. */
    public void mismatched(Mismatch mismatch) {
        CommandTally tally = tally(mismatch.name());
        if (config.ignore().cover(mismatch)) {
            tally.unverified(Reason.IGNORED);
            return;
        }
        long id = lastId.incrementAndGet();
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        Supplier<Finding> fitted = () -> Truncation.fit(id, now, mismatch);
        groups.add(tally.name(), mismatch.kind(), KeyPattern.of(mismatch), () -> redaction.apply(fitted.get()));
        if (log != null) {
            log.offer(fitted.get());
        }
        tally.mismatched();
    }

    /** Says how to read a gauge. The supplier is called on other threads, and must not block. */
    public void gauge(Gauge gauge, LongSupplier value) {
        gauges.put(gauge, value);
    }

    /** Null if the shadow started empty. */
    public @Nullable InitialData initialData() {
        return initialData;
    }

    public void setInitialData(InitialData soFar) {
        initialData = soFar;
    }

    /** Null unless the traffic was a recording's. */
    public @Nullable ReplayFacts replayFacts() {
        return replayFacts;
    }

    public void setReplayFacts(ReplayFacts facts) {
        replayFacts = facts;
    }

    public Latency primaryLatency() {
        return primaryLatency;
    }

    public Latency shadowLatency() {
        return shadowLatency;
    }

    public FindingsConfig config() {
        return config;
    }

    public String primary() {
        return primary;
    }

    public String shadow() {
        return shadow;
    }

    /** For a relay that counts a command a moment after its client has the reply. A summary must not leave that out. */
    public void beforeEachSummary(Runnable catchUp) {
        this.catchUp = catchUp;
    }

    public Summary summary() {
        catchUp.run();
        Map<Reason, Long> reasons = new EnumMap<>(Reason.class);
        SortedMap<String, Counts> byCommand = new TreeMap<>();
        for (Coverage command : coverage()) {
            byCommand.put(command.command(), command.counts());
            command.reasons().forEach((reason, count) -> reasons.merge(reason, count, Long::sum));
        }
        Counts counts = byCommand.values().stream().reduce(Counts.NONE, Counts::plus);
        // Read after the outcomes, so that it covers every command that has one.
        long pending = received.sum() - counts.total();
        Map<Gauge, Long> readings = new EnumMap<>(Gauge.class);
        gauges.forEach((gauge, value) -> readings.put(gauge, value.getAsLong()));
        return new Summary(
                counts,
                pending,
                reasons,
                byCommand,
                scripts.entrySet().stream()
                        .map(script -> script.getValue().read(script.getKey()))
                        .sorted(Comparator.comparing(ScriptCounts::name))
                        .toList(),
                groups.snapshot(),
                readings,
                log == null ? 0 : log.written(),
                log == null ? 0 : log.lost());
    }

    public void setShadowLost(boolean lost) {
        clock.setShadowLost(lost);
    }

    /** A comparison that found a difference stays the one to show: a later copy may have erased what it found. */
    public synchronized void datasetsCompared(DatasetReport report) {
        if (dataset == null || dataset.mismatched() == 0 || report.mismatched() > 0) {
            dataset = report;
        }
    }

    /** Null until the datasets have been compared. */
    public synchronized @Nullable DatasetReport dataset() {
        return dataset;
    }

    public Period period() {
        return clock.period();
    }

    /** Each command that has an outcome, the most used first. */
    public List<Coverage> coverage() {
        return tallies.values().stream()
                .map(CommandTally::coverage)
                .filter(command -> command.counts().total() > 0)
                .sorted(Comparator.comparingLong(
                                (Coverage command) -> -command.counts().total())
                        .thenComparing(Coverage::command))
                .toList();
    }

    /** Ends the period, and flushes and closes the log. The counts can still be read. */
    @Override
    public void close() {
        clock.stop();
        if (log != null) {
            log.close();
        }
    }
}
