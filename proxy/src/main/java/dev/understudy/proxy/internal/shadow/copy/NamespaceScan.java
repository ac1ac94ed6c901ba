package dev.understudy.proxy.internal.shadow.copy;

import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.proxy.internal.shadow.trust.Namespace;
import dev.understudy.proxy.internal.shadow.trust.UnseenWrites;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Settles {@link UnseenWrites}, by listing a namespace on both servers and doubting each key that is there. Keys that
 * are made afterwards are trusted. It reads one page of names at a time, and less often while it settles nothing. For the shadow's thread.
 */
public final class NamespaceScan {
    private static final long LEAST_REST_MILLIS = 20;

    private static final long MAX_REST_MILLIS = 10_000;
    private static final long MAX_REST_MILLIS_A_PAGE = 100;
    private static final long PAGE_MILLIS = 25;
    private static final int FEW_KEYS = 256;
    private static final int FEW_PAGES = 2;
    private static final String PAGE_SIZE = "1000";
    private static final String FIRST_CURSOR = "0";

    private final WorkSchedule schedule;
    private final boolean copying;
    private final Probes probes;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final UnseenWrites unseen;
    private final Copier copier;
    private boolean reading;
    private boolean resting;
    private long restMillis = LEAST_REST_MILLIS;

    public NamespaceScan(
            WorkSchedule schedule,
            boolean copying,
            Probes probes,
            ShadowConnector connector,
            Copier copier,
            KeyTrust trust) {
        this.copier = copier;
        this.schedule = schedule;
        this.copying = copying;
        this.probes = probes;
        this.connector = connector;
        this.trust = trust;
        this.unseen = trust.unseenWrites();
    }

    /** As {@link UnseenWrites#add}. */
    public void doubt(Namespace namespace, Set<Key> named) {
        unseen.add(namespace, named);
        beginIfNeeded();
    }

    /** Whether a namespace is being listed. */
    public boolean isReading() {
        return reading;
    }

    private void beginIfNeeded() {
        if (copying && !reading && !resting && !unseen.doubts().isEmpty()) {
            reading = true;
            new Round().next();
        }
    }

    /** Lists each of the namespaces that were in doubt when it began. */
    private final class Round {
        private final Iterator<Map.Entry<Namespace, UnseenWrites.Doubt>> doubts =
                unseen.doubts().entrySet().iterator();
        private long pages;

        void next() {
            if (doubts.hasNext()) {
                read(doubts.next(), true, FIRST_CURSOR);
                return;
            }
            reading = false;
            resting = true;
            // A long round is followed by as long a rest, so that a large keyspace is not scanned without end.
            restMillis = unseen.doubts().isEmpty()
                    ? LEAST_REST_MILLIS
                    : Math.min(restMillis * 3 / 2, Math.min((pages + 1) * MAX_REST_MILLIS_A_PAGE, MAX_REST_MILLIS));
            schedule.after(Math.max(restMillis, pages * PAGE_MILLIS), () -> {
                resting = false;
                beginIfNeeded();
            });
        }

        private void read(Map.Entry<Namespace, UnseenWrites.Doubt> doubt, boolean onPrimary, String cursor) {
            int database = doubt.getKey().database();
            List<byte[][]> scan = List.<byte[][]>of(
                    Stream.of("SCAN", cursor, "MATCH", doubt.getKey().pattern(), "COUNT", PAGE_SIZE)
                            .map(Ascii::bytes)
                            .toArray(byte[][]::new));
            if (onPrimary) {
                probes.ask(
                        database,
                        scan,
                        List.of(),
                        answer -> connector.inTurn(() -> onPage(doubt, true, answer.replies())));
            } else {
                connector.run(database, scan, replies -> onPage(doubt, false, requireNonNullElse(replies, List.of())));
            }
        }

        private void onPage(Map.Entry<Namespace, UnseenWrites.Doubt> doubt, boolean onPrimary, List<Reply> replies) {
            Reply page = replies.isEmpty() ? null : replies.get(0);
            if (Fields.elements(page).size() != 2) {
                next();
                return;
            }
            List<Key> keys = Fields.elements(Fields.get(page, 1)).stream()
                    .map(name -> Key.of(doubt.getKey().database(), Ascii.bytes(Fields.text(name))))
                    .filter(doubt.getValue()::covers)
                    .toList();
            // The doubt about the namespace becomes each key's own.
            keys.forEach(key -> trust.set(key, trust.status(key)));
            if (keys.size() <= FEW_KEYS && pages < FEW_PAGES) {
                // A script may come back to an old key once only, and that run would be in doubt.
                keys.forEach(copier::request);
            } else if (onPrimary) {
                copyThoseMissing(doubt.getKey().database(), keys);
            }
            String cursor = Fields.text(Fields.get(page, 0));
            if (!cursor.equals(FIRST_CURSOR)) {
                pages++;
                schedule.afterPause(PAGE_MILLIS, () -> read(doubt, onPrimary, cursor));
            } else if (onPrimary) {
                read(doubt, false, FIRST_CURSOR);
            } else {
                unseen.settle(doubt.getKey(), doubt.getValue());
                next();
            }
        }
    }

    /** Without the lock on a job, say, the next run would take another branch too, and so would every one after it. */
    private void copyThoseMissing(int database, List<Key> keys) {
        List<byte[][]> questions = keys.stream()
                .map(key -> KeyType.command("EXISTS _", key.name()))
                .toList();
        connector.run(database, questions, replies -> {
            for (int i = 0; replies != null && i < keys.size(); i++) {
                if (Fields.integer(replies.get(i), 1) == 0) {
                    copier.request(keys.get(i), true);
                }
            }
        });
    }
}
