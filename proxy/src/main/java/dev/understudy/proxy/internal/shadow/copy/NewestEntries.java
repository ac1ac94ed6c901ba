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
import org.jspecify.annotations.Nullable;

/**
 * Compares what scripts have lately added to a stream. Each server gives those entries IDs of its own, so a copy of the
 * stream would be out of step again at once, and a queue's stream of events is too long to read whole. The newest
 * entries are alike whatever lies behind them. For the shadow's thread.
 */
public final class NewestEntries {
    private static final int MOST_COMPARED = 16;
    private static final int MAX_UNDER_WAY = 16;
    private static final int REMEMBERED_STREAMS = 1 << 14;
    private static final String EVER_ADDED = "entries-added";

    private interface Comparison {
        Outcome apply(Appends known, List<Reply> primary, List<Reply> shadow);
    }

    /**
     * The entries that both servers have added to a stream since it was last in doubt.
     *
     * @param since a time before the first of them
     * @param surplus how many more entries the shadow's stream has ever had than the primary's, if that is known
     */
    private record Appends(int count, long since, @Nullable Long surplus) {}

    private final Copier copier;
    private final Probes probes;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final DataFindings findings;
    private final BoundedMap<Long, Appends> appends = new BoundedMap<>(REMEMBERED_STREAMS, each -> 1);
    private final Set<Key> underWay = new HashSet<>();

    public NewestEntries(
            Copier copier, Probes probes, ShadowConnector connector, KeyTrust trust, DataFindings findings) {
        this.copier = copier;
        this.probes = probes;
        this.connector = connector;
        this.trust = trust;
        this.findings = findings;
    }

    /** Both servers have added so many entries, alike but for their IDs. Call it before the key's status is changed. */
    public void added(Key key, int entries, long sentAt) {
        KeyStatus status = trust.status(key);
        Appends before = status.lacksOnlyIds() ? appends.get(key.id()) : null;
        appends.put(
                key.id(),
                before == null
                        ? new Appends(entries, sentAt, status.doubt() == Reason.NONE ? Long.valueOf(0) : null)
                        : new Appends(
                                Math.min(before.count() + entries, MOST_COMPARED), before.since(), before.surplus()));
    }

    /** Compares them soon, for servers whose clocks may be {@code skew} milliseconds apart. */
    public void verify(Key key, long skew) {
        if (underWay.size() == MAX_UNDER_WAY || underWay.contains(key) || !copier.takeTurn(key)) {
            return;
        }
        underWay.add(key);
        // XINFO has a read of its own, since it shows the oldest entry too, which may be too long to read.
        read(
                key,
                List.of("XINFO STREAM _"),
                (known, primary, shadow) -> compareGrowth(key, known, primary.get(0), shadow.get(0)),
                () -> {});
        read(
                key,
                List.of("XREVRANGE _ + - COUNT " + MOST_COMPARED, "EXISTS _"),
                (known, primary, shadow) -> compareEntries(known, primary, shadow, skew),
                () -> underWay.remove(key));
    }

    private void read(Key key, List<String> templates, Comparison comparison, Runnable then) {
        List<byte[][]> reads = templates.stream()
                .map(template -> KeyType.command(template, key.name()))
                .toList();
        probes.ask(
                key.database(),
                reads,
                List.of(key.name()),
                answer -> connector.run(key.database(), reads, replies -> {
                    then.run();
                    Appends known = comparable(key);
                    if (known != null
                            && replies != null
                            && !answer.failed()
                            && answer.overlap() == Overlap.NONE
                            && comparison.apply(known, answer.replies(), replies) instanceof Difference difference) {
                        findings.diverged(
                                key, "stream", reads.get(0), answer.replies().get(0), replies.get(0), difference);
                        trust.doubt(key, Reason.SUSPECT_KEY);
                    }
                }));
    }

    /** What has been added to the stream, unless something has happened since that would excuse a difference. */
    private @Nullable Appends comparable(Key key) {
        Appends known = appends.get(key.id());
        KeyStatus status = trust.status(key);
        return known != null
                        && known.count() > 0
                        && status.lacksOnlyIds()
                        && !status.window().overlaps(known.since(), now())
                ? known
                : null;
    }

    /** Trimming leaves this count alone, so it shows a lost or doubled entry even among entries that are all alike. */
    private Outcome compareGrowth(Key key, Appends known, Reply primary, Reply shadow) {
        if (!(Fields.get(primary, EVER_ADDED) instanceof Reply.Int wanted
                && Fields.get(shadow, EVER_ADDED) instanceof Reply.Int given)) {
            return Outcome.MATCH;
        }
        long surplus = given.value() - wanted.value();
        appends.put(key.id(), new Appends(known.count(), known.since(), surplus));
        // Equal counts are no fault, whatever they were before: the stream may have expired and been made again.
        return surplus == 0 || known.surplus() == null || surplus == known.surplus()
                ? Outcome.MATCH
                : new Difference(Kind.VALUE, "%s is off by %+d".formatted(EVER_ADDED, surplus - known.surplus()));
    }

    private static Outcome compareEntries(Appends known, List<Reply> primary, List<Reply> shadow, long skew) {
        List<Reply> wanted = Fields.elements(primary.get(0));
        if (!wanted.isEmpty() && Fields.integer(shadow.get(1), 1) == 0) {
            return new Difference(Kind.MISSING_KEY, "the key is missing");
        }
        // Approximate trimming may have left one of them more entries than the other.
        List<Reply> given = Fields.elements(shadow.get(0));
        long lag = now() - known.since() + skew;
        Outcome outcome = Outcome.MATCH;
        for (int i = 0; i < Math.min(known.count(), Math.min(wanted.size(), given.size())); i++) {
            outcome = outcome.and(TimeChecks.within(Duration.ofMillis(lag)).appendedEntry(wanted.get(i), given.get(i)));
        }
        return outcome;
    }

    private static long now() {
        return ExpiryWindow.millis(System.nanoTime()) + 1;
    }
}
