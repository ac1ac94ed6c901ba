package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.BoundedMap;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.compare.TimeChecks;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Compares what scripts have lately added to a stream. Each server gives those entries IDs of its own, so a copy of the
 * stream would be out of step again at once, and a queue's stream of events is too long to read whole. The newest
 * entries are alike whatever lies behind them. For the shadow's thread.
 */
public final class NewestEntries {
    private static final int MOST_COMPARED = 16;
    private static final int MAX_UNDER_WAY = 16;
    private static final int REMEMBERED_STREAMS = 1 << 14;

    /** The entries that both servers have added to a stream since it was last in doubt, and a time before the first. */
    private record Appends(int count, long since) {}

    private final Copier.Budget budget;
    private final Probes probes;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final DataFindings findings;
    private final BoundedMap<Long, Appends> appends = new BoundedMap<>(REMEMBERED_STREAMS, each -> 1);
    private final Set<Key> underWay = new HashSet<>();

    public NewestEntries(
            Copier.Budget budget, Probes probes, ShadowConnector connector, KeyTrust trust, DataFindings findings) {
        this.budget = budget;
        this.probes = probes;
        this.connector = connector;
        this.trust = trust;
        this.findings = findings;
    }

    /** Both servers have added so many entries, alike but for their IDs. Call it before the key's status is changed. */
    public void added(Key key, int entries, long sentAt) {
        Appends before = trust.status(key).lacksOnlyIds() ? appends.get(key.id()) : null;
        appends.put(
                key.id(),
                before == null
                        ? new Appends(entries, sentAt)
                        : new Appends(Math.min(before.count() + entries, MOST_COMPARED), before.since()));
    }

    /** Compares them soon, for servers whose clocks may be {@code skew} milliseconds apart. */
    public void verify(Key key, long skew) {
        if (budget.copiesPerSecond() == 0
                || !budget.sample().covers(key.name())
                || underWay.size() == MAX_UNDER_WAY
                || !underWay.add(key)) {
            return;
        }
        List<byte[][]> reads = List.of(
                KeyType.command("XREVRANGE _ + - COUNT " + MOST_COMPARED, key.name()),
                KeyType.command("EXISTS _", key.name()));
        probes.ask(
                key.database(),
                reads,
                List.of(key.name()),
                answer -> connector.run(key.database(), reads, replies -> {
                    underWay.remove(key);
                    if (replies != null
                            && !answer.failed()
                            && answer.overlap() == Overlap.NONE
                            && compare(key, answer.replies(), replies, skew) instanceof Difference difference) {
                        findings.diverged(
                                key, "stream", reads.get(0), answer.replies().get(0), replies.get(0), difference);
                        trust.doubt(key, Reason.SUSPECT_KEY);
                    }
                }));
    }

    private Outcome compare(Key key, List<Reply> primary, List<Reply> shadow, long skew) {
        Appends known = appends.get(key.id());
        KeyStatus status = trust.status(key);
        long now = ExpiryWindow.millis(System.nanoTime()) + 1;
        List<Reply> wanted = Fields.elements(primary.get(0));
        if (known == null
                || known.count() == 0
                || wanted.isEmpty()
                || !status.lacksOnlyIds()
                || status.window().overlaps(known.since(), now)) {
            return Outcome.MATCH;
        } else if (Fields.integer(shadow.get(1), 1) == 0) {
            return new Difference(Kind.MISSING_KEY, "the key is missing");
        }
        // Approximate trimming may have left one of them more entries than the other.
        List<Reply> given = Fields.elements(shadow.get(0));
        long lag = now - known.since() + skew;
        Outcome outcome = Outcome.MATCH;
        for (int i = 0; i < Math.min(known.count(), Math.min(wanted.size(), given.size())); i++) {
            outcome = outcome.and(TimeChecks.within(Duration.ofMillis(lag)).appendedEntry(wanted.get(i), given.get(i)));
        }
        return outcome;
    }
}
