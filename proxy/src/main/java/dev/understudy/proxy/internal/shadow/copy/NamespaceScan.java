package dev.understudy.proxy.internal.shadow.copy;

import static java.util.Objects.requireNonNullElse;
import java.util.Iterator;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.proxy.internal.shadow.trust.UnseenWrites;
import dev.understudy.proxy.internal.shadow.trust.Namespace;
import io.netty.channel.EventLoop;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import java.util.List;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.core.internal.wire.Loops;
import java.util.Map;
import java.util.Set;
/**
 * Settles {@link UnseenWrites}, by listing a namespace on both servers and doubting each key that is there. Keys that
 * are made afterwards are trusted. It reads names only, and one page at a time. For the shadow's thread.
 */
public final class NamespaceScan {
    /** A namespace is listed once it has been left alone for this long, since another unseen write would undo it. */
    private static final long QUIET_MILLIS = 20;

    private static final long MAX_REST_MILLIS = 10_000;
    private static final long PAGE_MILLIS = 25;
    private static final String PAGE_SIZE = "1000";
    private static final String FIRST_CURSOR = "0";

    private final EventLoop loop;
    private final boolean copying;
    private final Probes probes;
    private final ShadowConnector connector;
    private final KeyTrust trust;
    private final UnseenWrites unseen;
    private boolean busy;

    public NamespaceScan(EventLoop loop, boolean copying, Probes probes, ShadowConnector connector, KeyTrust trust) {
        this.loop = loop;
        this.copying = copying;
        this.probes = probes;
        this.connector = connector;
        this.trust = trust;
        this.unseen = trust.unseenWrites();
    }

    /** As {@link UnseenWrites#add}. */
    public void doubt(Namespace namespace, Set<Key> named) {
        unseen.add(namespace, named);
        if (copying && !busy) {
            busy = true;
            beginAfter(QUIET_MILLIS);
        }
    }

    private void beginAfter(long millis) {
        Iterator<Map.Entry<Namespace, UnseenWrites.Doubt>> doubts = unseen.doubts().entrySet().iterator();
        busy = doubts.hasNext();
        if (busy) {
            Loops.after(loop, millis, () -> new Round(doubts).next());
        }
    }

    /** Lists each of the namespaces that were in doubt when it was planned. */
    private final class Round {
        private final Iterator<Map.Entry<Namespace, UnseenWrites.Doubt>> doubts;
        private long pages;
        private boolean failed;

        Round(Iterator<Map.Entry<Namespace, UnseenWrites.Doubt>> doubts) {
            this.doubts = doubts;
        }

        /** A long round is followed by as long a rest, so that a large keyspace is not scanned without end. */
        void next() {
            if (doubts.hasNext()) {
                read(doubts.next(), true, FIRST_CURSOR);
            } else {
                long rest = failed ? MAX_REST_MILLIS : Math.max(QUIET_MILLIS, pages * PAGE_MILLIS);
                Loops.after(loop, rest, () -> beginAfter(QUIET_MILLIS));
            }
        }

        private void read(Map.Entry<Namespace, UnseenWrites.Doubt> doubt, boolean onPrimary, String cursor) {
            Namespace namespace = doubt.getKey();
            if (!unseen.isLatest(namespace, doubt.getValue())) {
                next();
                return;
            }
            List<byte[][]> scan = List.<byte[][]>of(new byte[][] {
                Ascii.bytes("SCAN"), Ascii.bytes(cursor), Ascii.bytes("MATCH"), Ascii.bytes(namespace.pattern()),
                Ascii.bytes("COUNT"), Ascii.bytes(PAGE_SIZE)
            });
            if (onPrimary) {
                probes.ask(
                        namespace.database(),
                        scan,
                        List.of(),
                        answer -> connector.inTurn(() -> onPage(doubt, true, answer.replies())));
            } else {
                connector.run(
                        namespace.database(), scan, replies -> onPage(doubt, false, requireNonNullElse(replies, List.of())));
            }
        }

        private void onPage(Map.Entry<Namespace, UnseenWrites.Doubt> doubt, boolean onPrimary, List<Reply> replies) {
            Reply page = replies.isEmpty() ? null : replies.get(0);
            if (Fields.elements(page).size() != 2) {
                failed = true;
                next();
                return;
            }
            for (Reply name : Fields.elements(Fields.get(page, 1))) {
                Key key = Key.of(doubt.getKey().database(), Ascii.bytes(Fields.text(name)));
                if (doubt.getValue().covers(key)) {
                    trust.set(key, trust.status(key));
                }
            }
            String cursor = Fields.text(Fields.get(page, 0));
            if (!cursor.equals(FIRST_CURSOR)) {
                pages++;
                Loops.after(loop, PAGE_MILLIS, () -> read(doubt, onPrimary, cursor));
            } else if (onPrimary) {
                read(doubt, false, FIRST_CURSOR);
            } else {
                unseen.settle(doubt.getKey(), doubt.getValue());
                next();
            }
        }
    }
}
