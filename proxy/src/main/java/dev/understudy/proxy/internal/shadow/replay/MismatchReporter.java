package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Basis;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.shadow.confirm.Confirmer;
import dev.understudy.proxy.internal.shadow.confirm.ReproductionRunner;
import dev.understudy.proxy.internal.shadow.confirm.UnconfirmedMismatch;
import dev.understudy.proxy.internal.shadow.copy.PrimaryWatch;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts outcomes. A fault that lost data could explain is held back until the primary has been asked about that, and
 * until the state of its keys is read if their history does not suffice to reproduce it.
 */
public final class MismatchReporter {
    private static final long MAX_HELD_BYTES = 16 << 20;
    private static final int MAX_STATES_UNDER_WAY = 8;
    private static final int MAX_STATE_KEYS = 8;
    private static final int MAX_STATE_BYTES = 256 * 1024;

    private final Findings findings;
    private final WriteHistory history;
    private final PrimaryWatch watch;
    private final ClockWatch clocks;
    private final Snapshots snapshots;
    private final ReplayComparison comparison;
    private final @Nullable Confirmer confirmer;
    private long heldBytes;
    private int statesUnderWay;
    private Reason lastDoubt = Reason.NONE;

    /** @param confirmer null unless other proxies share the shadow */
    public MismatchReporter(
            Findings findings,
            WriteHistory history,
            PrimaryWatch watch,
            ClockWatch clocks,
            Snapshots snapshots,
            ReplayComparison comparison,
            @Nullable Confirmer confirmer) {
        this.comparison = comparison;
        this.confirmer = confirmer;
        this.findings = findings;
        this.history = history;
        this.watch = watch;
        this.clocks = clocks;
        this.snapshots = snapshots;
    }

    /** Where the history stands. Take it before the command is judged. */
    long mark() {
        return history.position();
    }

    /** @param queued for an EXEC, what it ran; else empty */
    void report(Replay replay, List<Replay> queued, byte[] actual, Outcome outcome, long mark) {
        if (outcome instanceof Difference fault) {
            new HeldMismatch(replay.exchange(), replay, queued, actual, fault, mark).open();
        } else if (outcome instanceof NotComparable open) {
            replay.exchange().count(open.reason());
        } else {
            replay.exchange().type().tally().matched();
        }
    }

    /** A wrong result counts under its own command. Its record is the whole transaction, which the fault may need. */
    void reportResult(Exchange culprit, Replay exec, List<Replay> queued, byte[] actual, Difference fault, long mark) {
        new HeldMismatch(culprit, exec, queued, actual, fault, mark).open();
    }

    /** A word that is no command of the primary's may be a secret name, so it shows only once it has mismatched. */
    private static String nameOf(Exchange exchange) {
        return exchange.type().spec() == null
                ? Arguments.word(exchange.command(), 0)
                : exchange.type().name();
    }

    private static Reply decode(byte[] actual) {
        try {
            return FrameReader.decode(actual);
        } catch (ProtocolException e) {
            return new Reply.Err(String.valueOf(e.getMessage()));
        }
    }

    private final class HeldMismatch implements Snapshots.Receiver {
        /** The command that it counts under. */
        private final Exchange culprit;

        private final Replay replay;
        private final List<Replay> queued;
        private final byte[] actual;
        private final Difference fault;
        private final List<Key> keys;
        private final List<byte[][]> loads;
        private final WriteHistory.Trace trace;
        private final List<byte[][]> state = new ArrayList<>();
        private final long weight;
        private int keysRead;

        HeldMismatch(Exchange culprit, Replay replay, List<Replay> queued, byte[] actual, Difference fault, long mark) {
            this.culprit = culprit;
            this.actual = actual;
            this.replay = replay;
            this.queued = queued;
            this.fault = fault;
            List<Exchange> exchanges = Stream.concat(Stream.of(replay), queued.stream())
                    .map(Replay::exchange)
                    .toList();
            keys = Stream.concat(Stream.of(replay), queued.stream())
                    .flatMap(each -> each.keys().stream())
                    .distinct()
                    .toList();
            loads = exchanges.stream()
                    .flatMap(exchange -> Replayer.loadCommand(exchange).stream())
                    .toList();
            trace = history.trace(keys, mark);
            weight = 2 * exchanges.stream().mapToLong(Exchange::weight).sum()
                    + 8L * trace.commands().size();
        }

        void open() {
            boolean hurried = heldBytes > MAX_HELD_BYTES;
            heldBytes += weight;
            if (confirmer != null && mayBeARace()) {
                confirmer.confirm(unconfirmed(), this::conclude);
            } else if (fault.basis() == Basis.FORM || hurried) {
                decide(lastDoubt == Reason.EVICTION ? lastDoubt : Reason.NONE);
            } else if (comparison.dependsOnClocks(culprit)) {
                clocks.check(doubt -> {
                    if (doubt == Reason.NONE) {
                        askPrimary();
                    } else {
                        excuse(doubt);
                    }
                });
            } else {
                askPrimary();
            }
        }

        private void askPrimary() {
            watch.check(doubt -> {
                lastDoubt = doubt;
                decide(doubt);
            });
        }

        private void excuse(Reason reason) {
            heldBytes -= weight;
            comparison.withdraw(keys);
            culprit.count(reason);
        }

        private UnconfirmedMismatch unconfirmed() {
            List<Replay> ran = queued.isEmpty() ? List.of(replay) : queued;
            return new UnconfirmedMismatch(
                    replay.exchange().database(),
                    replay.exchange().protocol(),
                    keys,
                    trace.commands(),
                    ran.stream().map(Replay::selfContained).toList(),
                    !queued.isEmpty(),
                    ran.stream().map(Replay::expected).toList(),
                    null);
        }

        private boolean mayBeARace() {
            return fault.basis() != Basis.FORM
                    && !(queued.isEmpty() && UnconfirmedMismatch.isBeyondRaces(replay.exchange()));
        }

        private void conclude(ReproductionRunner.@Nullable Proof proof) {
            if (proof == null) {
                excuse(Reason.UNCONFIRMED);
            } else {
                file(proof.difference(), proof.primary(), proof.shadow(), proof.setup());
            }
        }

        private void decide(Reason doubt) {
            if (doubt == Reason.SUSPECT_KEY || (doubt == Reason.EVICTION && fault.basis() == Basis.DATA)) {
                excuse(doubt);
            } else if (trace.complete()
                    || fault.kind() == Kind.UNSUPPORTED
                    || keys.size() > MAX_STATE_KEYS
                    || statesUnderWay >= MAX_STATES_UNDER_WAY) {
                file();
            } else {
                statesUnderWay++;
                readNextKey();
            }
        }

        private void readNextKey() {
            if (keysRead < keys.size()) {
                snapshots.read(keys.get(keysRead), this);
            } else {
                statesUnderWay--;
                file();
            }
        }

        @Override
        public boolean wants(long bytes) {
            return bytes <= MAX_STATE_BYTES;
        }

        @Override
        public void onSnapshot(Snapshots.Snapshot snapshot) {
            state.addAll(
                    snapshot.state().commandsToRecreate(keys.get(keysRead++).name()));
            readNextKey();
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            keysRead++;
            readNextKey();
        }

        private void file() {
            file(fault, FrameReader.decode(replay.expected()), decode(actual), trace.commands());
        }

        private void file(Difference difference, Reply primary, Reply shadow, List<byte[][]> writes) {
            heldBytes -= weight;
            Exchange exchange = replay.exchange();
            boolean renamed = !Arrays.equals(replay.command()[0], exchange.command()[0]);
            findings.mismatched(new Mismatch(
                    nameOf(culprit),
                    replay.command(),
                    queued.stream().map(Replay::command).toList(),
                    exchange.database(),
                    exchange.protocol(),
                    keys.stream().map(Key::name).toList(),
                    difference.kind().label(),
                    difference.detail() + (renamed ? ", in the command that replays its effect" : ""),
                    primary,
                    shadow,
                    afterLoads(writes),
                    state.isEmpty() ? state : afterLoads(state)));
        }

        private List<byte[][]> afterLoads(List<byte[][]> commands) {
            return Stream.concat(loads.stream(), commands.stream()).toList();
        }
    }
}
