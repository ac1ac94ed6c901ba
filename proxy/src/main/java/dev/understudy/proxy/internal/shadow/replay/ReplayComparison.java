package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.copy.LibraryCopier;
import dev.understudy.proxy.internal.shadow.trust.BoundedMap;
import dev.understudy.proxy.internal.shadow.trust.Doubt;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Decides what a reply of the shadow's shows, given what is known of the command's keys. Asked in the journal's order. */
public final class ReplayComparison {
    private static final int REMEMBERED_FAULTS = 4096;
    private static final Set<String> LISTING_KEYS = Set.of("dbsize", "keys", "scan", "randomkey");
    /** Stands for a script that may answer anything. */
    private static final byte[][] ANY_SCRIPT = RespConnection.command("EVALSHA");

    private final ReplyComparison rules;
    private final KeyTrust trust;
    private final WriteHistory history;
    private final TrustUpdater trustUpdater;
    private final boolean sampling;
    /** By key ID, the last read that was reported. A shadow may spoil the copy just as it spoiled the original. */
    private final Map<Long, Integer> reported = new BoundedMap<>(REMEMBERED_FAULTS);

    private long worstLag;
    private boolean keysMove;

    public ReplayComparison(
            ReplyComparison rules, KeyTrust trust, WriteHistory history, TrustUpdater trustUpdater, boolean sampling) {
        this.rules = rules;
        this.trust = trust;
        this.history = history;
        this.trustUpdater = trustUpdater;
        this.sampling = sampling;
    }

    /** A server is a cluster, which may miss a key that is moving between nodes or count it twice. */
    public void expectKeysToMove() {
        keysMove = true;
    }

    /** Gives the verdict, and enters what follows from it in the ledger. */
    Verdict weigh(Replay replay, byte[] actual, long now) {
        Exchange exchange = replay.exchange();
        List<Key> keys = Key.of(exchange);
        long sentAt = ExpiryWindow.millis(exchange.sentAt());
        if (exchange.role() != SessionRole.BLOCKING) {
            worstLag = Math.max(worstLag, now - sentAt);
        }
        Doubt doubt = doubtAbout(exchange, keys, sentAt, now);
        boolean equal = Arrays.equals(replay.expected(), actual);
        Verdict verdict = equal ? Verdict.MATCHED : compare(replay, actual, keys, now - sentAt);
        boolean differed = !(verdict instanceof Verdict.Matched);
        verdict = inTheLightOf(doubt, exchange, verdict);
        if (verdict instanceof Verdict.Fault fault) {
            trustUpdater.enterFault(replay, keys, fault);
            return isRepeat(replay, keys, actual, fault) ? new Verdict.Inconclusive(Reason.ALREADY_REPORTED) : verdict;
        }
        trustUpdater.enter(replay, keys, doubt, differed, FrameReader.isError(actual), now);
        return verdict;
    }

    /** A fault on these keys was not reported after all, so the next one like it is no repeat. */
    void withdraw(List<Key> keys) {
        keys.forEach(key -> reported.remove(key.id()));
    }

    /** For a reply that says nothing of the data, such as QUEUED. */
    static Verdict weighForm(byte[] expected, byte[] actual) {
        try {
            return Arrays.equals(expected, actual)
                            || !(ReplyComparison.exact(FrameReader.decode(expected), FrameReader.decode(actual))
                                    instanceof Difference difference)
                    ? Verdict.MATCHED
                    : Verdict.Fault.ofForm(difference, FrameReader.decode(actual));
        } catch (ProtocolException e) {
            return Verdict.Fault.malformed(e);
        }
    }

    private Doubt doubtAbout(Exchange exchange, List<Key> keys, long sentAt, long now) {
        Doubt doubt = Doubt.NONE;
        for (int i = 0; i < keys.size(); i++) {
            doubt = doubt.or(trust.status(keys.get(i)).during(sentAt, now));
        }
        // The reply says whether the new deadline has passed already, which it may have for one server alone.
        ExpiryWindow given = Writes.expiresFields(exchange) ? Writes.window(exchange, now, trustUpdater.skew()) : null;
        if (given != null && given.overlaps(sentAt, now)) {
            doubt = doubt.or(Doubt.EXPIRY);
        }
        if (LibraryCopier.areUsedBy(exchange) && trust.librariesInDoubt()) {
            return Doubt.SUSPECT;
        }
        if (readsKeyspace(exchange)) {
            doubt = doubt.or(sampling ? Doubt.SUSPECT : trust.overall(exchange.database(), now));
        }
        return doubt;
    }

    private static boolean readsKeyspace(Exchange exchange) {
        String name = exchange.type().name();
        return exchange.reach() == CommandType.Reach.KEYSPACE
                && exchange.type().spec() != null
                && !name.equals("swapdb")
                && !name.startsWith("function");
    }

    private static Verdict inTheLightOf(Doubt doubt, Exchange exchange, Verdict verdict) {
        if (verdict instanceof Verdict.Fault fault && fault.whateverTheData()) {
            return verdict;
        }
        if (doubt != Doubt.NONE
                && !Writes.isBlind(exchange)
                && (doubt == Doubt.SUSPECT || !(verdict instanceof Verdict.Matched))) {
            return new Verdict.Inconclusive(doubt.reason());
        }
        if (verdict instanceof Verdict.Fault && exchange.raced() && !Writes.isBlind(exchange)) {
            return new Verdict.Inconclusive(Reason.RACE);
        }
        return verdict;
    }

    private Verdict compare(Replay replay, byte[] frame, List<Key> keys, long lag) {
        Exchange exchange = replay.exchange();
        Reply expected;
        try {
            expected = FrameReader.decode(replay.expected());
        } catch (ProtocolException nestedTooDeeply) {
            return new Verdict.Inconclusive(Reason.TOO_LARGE);
        }
        Reply actual;
        try {
            actual = FrameReader.decode(frame);
        } catch (ProtocolException e) {
            return Verdict.Fault.malformed(e);
        }
        KnownScript script = exchange.script();
        Outcome outcome = script != null && !script.varies()
                ? ReplyComparison.exact(expected, actual)
                : rules.compare(
                        script == null ? replay.command() : ANY_SCRIPT,
                        expected,
                        actual,
                        tolerance(exchange, keys, lag));
        if (!(outcome instanceof Difference difference)) {
            return outcome instanceof NotComparable open ? inconclusive(open) : Verdict.MATCHED;
        }
        if (difference.kind() == Kind.VALUE && exchange.type().name().endsWith("publish")) {
            return Verdict.MATCHED; // It counts subscribers, and the shadow has none of ours.
        }
        if (difference.kind() == Kind.VALUE && mayDifferInValue(exchange)) {
            return new Verdict.Inconclusive(Reason.NONDETERMINISTIC);
        }
        if (keysMove
                && !(actual instanceof Reply.Err)
                && LISTING_KEYS.contains(exchange.type().name())) {
            return new Verdict.Inconclusive(Reason.NONDETERMINISTIC);
        }
        boolean ofForm = difference.kind().isRefusal() || (script == null && saysTheSame(expected, actual));
        boolean untouched = !exchange.type().writes()
                && !keys.isEmpty()
                && !looksMissing(expected)
                && keys.stream().allMatch(history::endsWithOverwrite);
        return new Verdict.Fault(
                difference, actual, ofForm, ofForm || untouched || (keys.isEmpty() && !readsKeyspace(exchange)));
    }

    /** How far apart the servers may be in a time that they report. */
    private Duration tolerance(Exchange exchange, List<Key> keys, long lag) {
        long earlier = 0;
        for (Key key : keys) {
            earlier = Math.max(earlier, trust.slackOf(trust.status(key).window()));
        }
        // When each of a stream's entries was delivered is not remembered.
        boolean stream = exchange.type().name().startsWith("x");
        long skew = stream || exchange.type().name().endsWith("expiretime") ? trustUpdater.skew() : 0;
        return Duration.ofMillis(lag + (stream ? worstLag : earlier) + skew);
    }

    private static boolean mayDifferInValue(Exchange exchange) {
        // Either server may have cached scripts that the other was never sent.
        return Arguments.is(exchange.command(), 0, "script")
                ? Arguments.is(exchange.command(), 1, "exists")
                : exchange.type().name().contains("expire") && Writes.varies(exchange);
    }

    private static Verdict inconclusive(NotComparable open) {
        return new Verdict.Inconclusive(
                switch (open.reason()) {
                    case NEAR_EXPIRY -> Reason.NEAR_EXPIRY;
                    case SCAN_CURSOR -> Reason.SCAN_CURSOR;
                    default -> Reason.NONDETERMINISTIC;
                });
    }

    /** The same answer as another wire type: one null for another, or a status for a bulk string. */
    private static boolean saysTheSame(Reply expected, Reply actual) {
        return (expected instanceof Reply.Nil && actual instanceof Reply.Nil)
                || (expected instanceof Reply.Bulk
                        && actual instanceof Reply.Status
                        && Fields.text(expected).equals(Fields.text(actual)));
    }

    /** Whether it may be the reply for a key that does not exist. */
    private static boolean looksMissing(Reply reply) {
        if (reply instanceof Reply.Aggregate aggregate) {
            return aggregate.elements().isEmpty()
                    || aggregate.elements().stream().anyMatch(ReplayComparison::looksMissing);
        }
        return !(reply instanceof Reply.Bulk bulk && bulk.bytes().length > 0);
    }

    private boolean isRepeat(Replay replay, List<Key> keys, byte[] actual, Verdict.Fault fault) {
        Kind kind = fault.difference().kind();
        if (keys.isEmpty()
                || replay.exchange().type().writes()
                || fault.whateverTheData()
                || kind == Kind.ERROR_WORDING) {
            return false;
        }
        Integer signature = Objects.hash(
                Arrays.deepHashCode(replay.command()), Arrays.hashCode(replay.expected()), Arrays.hashCode(actual));
        return signature.equals(reported.put(keys.get(0).id(), signature));
    }
}
