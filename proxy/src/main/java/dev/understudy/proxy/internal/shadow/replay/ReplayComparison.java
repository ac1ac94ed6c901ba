package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Check;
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
import dev.understudy.proxy.internal.shadow.pubsub.SubscriberMirror;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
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
    private final SubscriberMirror subscribers;
    private final boolean sampling;
    /** By key ID, the last read that was reported. A shadow may spoil the copy just as it spoiled the original. */
    private final BoundedMap<Long, Integer> reported = new BoundedMap<>(REMEMBERED_FAULTS, signature -> 1);

    private final DeliveryLags deliveries = new DeliveryLags();
    private boolean keysMove;

    public ReplayComparison(
            ReplyComparison rules,
            KeyTrust trust,
            WriteHistory history,
            TrustUpdater updater,
            SubscriberMirror subscribers,
            boolean sampling) {
        this.subscribers = subscribers;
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

        Reason doubt = doubtAbout(exchange, keys, sentAt, now);
        boolean equal = Arrays.equals(replay.expected(), actual);
        Outcome outcome = equal ? Outcome.MATCH : compareUnequal(replay, actual, keys, now);
        boolean differed = outcome != Outcome.MATCH;
        if (doubt == Reason.NEAR_EXPIRY
                && outcome instanceof Difference fault
                && outlivedDeadline(replay, actual, keys, fault)) {
            doubt = Reason.NONE;
        }
        outcome = underDoubt(doubt, exchange, outcome);
        if (outcome instanceof Difference fault) {
            updater.enterFault(replay, keys, fault, FrameReader.isError(actual) || fault.kind() == Kind.MALFORMED);
            return isRepeat(replay, keys, actual, fault) ? new NotComparable(Reason.ALREADY_REPORTED) : outcome;
        }
        updater.enter(replay, keys, doubt, differed, FrameReader.isError(actual), now);
        if (exchange.type().writes() && outcome instanceof Outcome.Match && doubt == Reason.NONE && !exchange.raced()) {
            updater.readBackSometimes(exchange, keys, now);
        }
        return outcome;
    }

    /** A fault on these keys was not reported after all, so the next one like it is no repeat. */
    void withdraw(List<Key> keys) {
        keys.forEach(key -> reported.remove(key.id()));
    }

    /** Whether a step of a clock could make the two servers answer it differently. */
    boolean dependsOnClocks(Exchange exchange) {
        Rule rule = exchange.traits().reply();
        return exchange.traits().expiry() != null
                || (rule != null && rule.variation() == Rule.Variation.TIME)
                || exchange.script() != null
                || readsKeyspace(exchange)
                || Key.of(exchange).stream()
                        .anyMatch(key -> trust.status(key).window().exists());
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

    /** Notes that both servers have run the command, and gives the doubt about the data that it ran on. */
    Reason doubtAbout(Exchange exchange, List<Key> keys, long sentAt, long now) {
        deliveries.note(exchange, sentAt, now);
        subscribers.ran(exchange);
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

    private Outcome compareUnequal(Replay replay, byte[] frame, List<Key> keys, long now) {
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
        return checkOf(replay, keys, now).apply(expected, actual);
    }

    /** How replies to the command are compared, given what is known of its keys' deadlines at this point. */
    Check checkOf(Replay replay, List<Key> keys, long now) {
        long slack = keys.stream()
                .mapToLong(key -> trust.slackOf(trust.status(key).window()))
                .max()
                .orElse(0);
        return (expected, actual) -> compare(replay, expected, actual, keys, slack, now);
    }

    private Outcome compare(Replay replay, Reply expected, Reply actual, List<Key> keys, long slack, long now) {
        Exchange exchange = replay.exchange();
        Outcome outcome = rules.compare(replay.command(), expected, actual, tolerance(exchange, slack, expected, now));
        if (!(outcome instanceof Difference difference)) {
            return outcome;
        }
        if (difference.kind() == Kind.VALUE && exchange.has(Trait.COUNTS_SUBSCRIBERS)) {
            return subscribers.areAsMany(exchange, Fields.integer(expected, -1))
                    ? difference.restingOn(Basis.KEPT_DATA)
                    : new NotComparable(Reason.OTHER_CLIENTS);
        }
        if (difference.kind() == Kind.VALUE && mayDifferInValue(exchange, keys, now)) {
            return new NotComparable(Reason.NONDETERMINISTIC);
        }
        boolean ofForm = difference.kind().isRefusal() || Excuses.differInForm(exchange, expected, actual);
        if (keysMove && !ofForm && !(actual instanceof Reply.Err) && exchange.has(Trait.LISTS_KEYS)) {
            return new NotComparable(Reason.NONDETERMINISTIC);
        }
        boolean untouched = !exchange.type().writes()
                && !keys.isEmpty()
                && Excuses.showsValues(expected)
                && keys.stream().allMatch(history::endsWithOverwrite);
        boolean kept = untouched || (keys.isEmpty() && !readsKeyspace(exchange));
        return difference.restingOn(ofForm ? Basis.FORM : kept ? Basis.KEPT_DATA : Basis.DATA);
    }

    /** Whether the only doubt is that its key may just have expired, and both replies show that it had not. */
    private boolean outlivedDeadline(Replay replay, byte[] actual, List<Key> keys, Difference fault) {
        if (keys.isEmpty() || fault.basis() == Basis.FORM) {
            return false;
        }
        KeyStatus status = trust.status(keys.get(0));
        return status.doubt() == Reason.NONE
                && Excuses.bothFoundKey(
                        replay.exchange(),
                        FrameReader.decode(replay.expected()),
                        FrameReader.decode(actual),
                        status.window().isEndless());
    }

    /** How far apart the servers may be in a time that they report. */
    private Duration tolerance(Exchange exchange, long slack, Reply expected, long now) {
        long sentAt = ExpiryWindow.millis(exchange.sentAt());

        boolean stream = exchange.traits().family() == Family.STREAM;
        long skew = stream || exchange.has(Trait.ABSOLUTE_TIME) ? updater.skew() : 0;
        return Duration.ofMillis(
                now - sentAt + (stream ? deliveries.behind(exchange, expected, sentAt) : slack) + skew);
    }

    private boolean mayDifferInValue(Exchange exchange, List<Key> keys, long now) {
        // Either server may have cached scripts that the other was never sent.
        return exchange.has(Trait.READS_SCRIPT_CACHE) || comparesCloseDeadlines(exchange, keys, now);
    }

    /** Under GT or LT, the servers may rank two deadlines differently only if those lie within the lag of each other. */
    private boolean comparesCloseDeadlines(Exchange exchange, List<Key> keys, long now) {
        ExpiryWindow asked = Writes.comparesDeadlines(exchange.traits(), exchange.command())
                ? Writes.askedWindow(exchange, now, updater.skew())
                : null;
        return asked != null
                && keys.stream()
                        .anyMatch(key ->
                                trust.status(key).window().overlaps(asked.start(), asked.start() + asked.slack()));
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
