package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.compare.Check;
import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Basis;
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
import java.util.Objects;

/** Decides what a reply of the shadow's shows, given what is known of the command's keys. Asked in the journal's order. */
public final class ReplayComparison {
    static final Difference MALFORMED = new Difference(Kind.MALFORMED, "the reply is not RESP").restingOn(Basis.FORM);

    private static final int REMEMBERED_FAULTS = 4096;



    private final ReplyComparison rules;
    private final KeyTrust trust;
    private final WriteHistory history;
    private final TrustUpdater updater;
    private final boolean sampling;
    /** By key ID, the last read that was reported. A shadow may spoil the copy just as it spoiled the original. */
    private final BoundedMap<Long, Integer> reported = new BoundedMap<>(REMEMBERED_FAULTS, signature -> 1);

    private long worstLag;
    private boolean keysMove;

    public ReplayComparison(
            ReplyComparison rules, KeyTrust trust, WriteHistory history, TrustUpdater updater, boolean sampling) {
        this.rules = rules;
        this.trust = trust;
        this.history = history;
        this.updater = updater;
        this.sampling = sampling;
    }

    /** A server is a cluster, which may miss a key that is moving between nodes or count it twice. */
    public void expectKeysToMove() {
        keysMove = true;
    }

    /** Compares the shadow's reply with the primary's, and updates the trust in the command's keys. */
    Outcome compare(Replay replay, byte[] actual, long now) {
        Exchange exchange = replay.exchange();
        List<Key> keys = Key.of(exchange);
        long sentAt = ExpiryWindow.millis(exchange.sentAt());
        if (exchange.role() != SessionRole.BLOCKING) {
            worstLag = Math.max(worstLag, now - sentAt);
        }
        Reason doubt = doubtAbout(exchange, keys, sentAt, now);
        boolean equal = Arrays.equals(replay.expected(), actual);
        Outcome outcome = equal ? Outcome.MATCH : compareUnequal(replay, actual, keys, now - sentAt);
        boolean differed = outcome != Outcome.MATCH;
        outcome = underDoubt(doubt, exchange, outcome);
        if (outcome instanceof Difference fault) {
            updater.enterFault(replay, keys, fault, FrameReader.isError(actual) || fault.kind() == Kind.MALFORMED);
            return isRepeat(replay, keys, actual, fault) ? new NotComparable(Reason.ALREADY_REPORTED) : outcome;
        }
        updater.enter(replay, keys, doubt, differed, FrameReader.isError(actual), now);
        return outcome;
    }

    /** A fault on these keys was not reported after all, so the next one like it is no repeat. */
    void withdraw(List<Key> keys) {
        keys.forEach(key -> reported.remove(key.id()));
    }

    /** For a reply that says nothing of the data, such as QUEUED. */
    static Outcome compareForm(byte[] expected, byte[] actual) {
        try {
            return Arrays.equals(expected, actual)
                            || !(ReplyComparison.exact(FrameReader.decode(expected), FrameReader.decode(actual))
                                    instanceof Difference difference)
                    ? Outcome.MATCH
                    : difference.restingOn(Basis.FORM);
        } catch (ProtocolException e) {
            return MALFORMED;
        }
    }

    Reason doubtAbout(Exchange exchange, List<Key> keys, long sentAt, long now) {
        Reason doubt = Reason.NONE;
        for (int i = 0; i < keys.size(); i++) {
            doubt = doubt.or(trust.status(keys.get(i)).during(sentAt, now));
        }
        // The reply says whether the new deadline has passed already, which it may have for one server alone.
        ExpiryWindow given = exchange.has(Trait.EXPIRES_FIELDS) ? Writes.window(exchange, now, updater.skew()) : null;
        if (given != null && given.overlaps(sentAt, now)) {
            doubt = doubt.or(Reason.NEAR_EXPIRY);
        }
        if (exchange.traits().usesLibraries() && trust.librariesInDoubt()) {
            return Reason.SUSPECT_KEY;
        }
        if (readsKeyspace(exchange)) {
            doubt = doubt.or(sampling ? Reason.SUSPECT_KEY : trust.overall(exchange.database(), now));
        }
        return doubt;
    }

    private static boolean readsKeyspace(Exchange exchange) {
        return exchange.reach() == CommandType.Reach.KEYSPACE
                && exchange.type().spec() != null
                && !exchange.has(Trait.SWAPS_DATABASES)
                && !exchange.has(Trait.MANAGES_LIBRARIES);
    }

    private static Outcome underDoubt(Reason doubt, Exchange exchange, Outcome outcome) {
        if (outcome instanceof Difference fault && fault.basis() == Basis.FORM) {
            return outcome;
        }
        if (doubt != Reason.NONE
                && !Writes.isBlind(exchange)
                && (doubt == Reason.SUSPECT_KEY || !(outcome instanceof Outcome.Match))) {
            return new NotComparable(doubt == Reason.SOME_SUSPECT_KEYS ? Reason.SUSPECT_KEY : doubt);
        }
        if (outcome instanceof Difference && exchange.raced() && !Writes.isBlind(exchange)) {
            return new NotComparable(Reason.RACE);
        }
        return outcome;
    }

    private Outcome compareUnequal(Replay replay, byte[] frame, List<Key> keys, long lag) {
        Exchange exchange = replay.exchange();
        Reply expected;
        try {
            expected = FrameReader.decode(replay.expected());
        } catch (ProtocolException nestedTooDeeply) {
            return new NotComparable(Reason.TOO_LARGE);
        }
        Reply actual;
        try {
            actual = FrameReader.decode(frame);
        } catch (ProtocolException e) {
            return MALFORMED;
        }
        return compare(replay, expected, actual, keys, tolerance(exchange, keys, lag));
    }

    /** How replies to a call that a script has made are compared, given what is known of its keys at this point. */
    Check checkOf(Replay call, List<Key> keys, long now) {
        Duration tolerance = tolerance(call.exchange(), keys, now - ExpiryWindow.millis(call.exchange().sentAt()));
        return (expected, actual) -> compare(call, expected, actual, keys, tolerance);
    }

    private Outcome compare(Replay replay, Reply expected, Reply actual, List<Key> keys, Duration tolerance) {
        Exchange exchange = replay.exchange();
        Outcome outcome = rules.compare(replay.command(), expected, actual, tolerance);
        if (!(outcome instanceof Difference difference)) {
            return outcome;
        }
        if (difference.kind() == Kind.VALUE && exchange.has(Trait.COUNTS_SUBSCRIBERS)) {
            return Outcome.MATCH; // It counts subscribers, and the shadow has none of ours.
        }
        if (difference.kind() == Kind.VALUE && mayDifferInValue(exchange)) {
            return new NotComparable(Reason.NONDETERMINISTIC);
        }
        if (keysMove && !(actual instanceof Reply.Err) && exchange.has(Trait.LISTS_KEYS)) {
            return new NotComparable(Reason.NONDETERMINISTIC);
        }
        boolean ofForm = difference.kind().isRefusal() || saysTheSame(expected, actual);
        boolean untouched = !exchange.type().writes()
                && !keys.isEmpty()
                && !looksMissing(expected)
                && keys.stream().allMatch(history::endsWithOverwrite);
        boolean kept = untouched || (keys.isEmpty() && !readsKeyspace(exchange));
        return difference.restingOn(ofForm ? Basis.FORM : kept ? Basis.KEPT_DATA : Basis.DATA);
    }

    /** How far apart the servers may be in a time that they report. */
    private Duration tolerance(Exchange exchange, List<Key> keys, long lag) {
        long earlier = 0;
        for (Key key : keys) {
            earlier = Math.max(earlier, trust.slackOf(trust.status(key).window()));
        }
        // When each of a stream's entries was delivered is not remembered.
        boolean stream = exchange.traits().family() == Family.STREAM;
        long skew = stream || exchange.has(Trait.ABSOLUTE_TIME) ? updater.skew() : 0;
        return Duration.ofMillis(lag + (stream ? worstLag : earlier) + skew);
    }

    private static boolean mayDifferInValue(Exchange exchange) {
        // Either server may have cached scripts that the other was never sent.
        return exchange.has(Trait.READS_SCRIPT_CACHE)
                || (exchange.has(Trait.COMPARES_EXPIRY) && Writes.varies(exchange.traits(), exchange.command()));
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

    private boolean isRepeat(Replay replay, List<Key> keys, byte[] actual, Difference fault) {
        Kind kind = fault.kind();
        if (keys.isEmpty()
                || replay.exchange().type().writes()
                || fault.basis() == Basis.FORM
                || kind == Kind.ERROR_WORDING) {
            return false;
        }
        Integer signature = Objects.hash(
                Arrays.deepHashCode(replay.command()), Arrays.hashCode(replay.expected()), Arrays.hashCode(actual));
        return signature.equals(reported.put(keys.get(0).id(), signature));
    }
}
