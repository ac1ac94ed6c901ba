package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.KeyStatus;
import dev.understudy.proxy.internal.shadow.trust.KeyTrust;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Compares what a key holds on the two servers, at one place in the journal. For the shadow's thread. */
public final class KeyComparison {
    /** How far apart two deadlines may be that we did not see being set, as after a migration. */
    private static final long UNKNOWN_SLACK_MILLIS = 2000;

    /**
     * One key on both servers.
     *
     * @param shadowReplies those to {@link Snapshots#reads}
     * @param status what was known of the key at that place in the journal
     * @param now {@link ExpiryWindow#millis} after both were read
     * @param outcome whether they are equal, whatever may excuse it
     */
    public record Result(
            Key key,
            Snapshots.Snapshot primary,
            KeyState shadow,
            List<Reply> shadowReplies,
            KeyStatus status,
            long now,
            Outcome outcome) {
        /** Whether nothing that is known of the key excuses a difference. */
        public boolean wasInStep() {
            return primary.overlap() == Overlap.NONE && status.during(primary.readAt(), now) == Reason.NONE;
        }
    }

    /** Told of the result or of an obstacle. */
    public interface Receiver extends Snapshots.Reader {
        void onResult(Result result);
    }

    /** Looks for the excuses that only the servers can give. */
    public interface Confirmation {
        /** Gives the difference if it stands, and else null. */
        void confirm(Key key, String type, Difference difference, Consumer<@Nullable Difference> then);
    }

    private final Snapshots snapshots;
    private final ShadowConnector connector;
    private final KeyTrust trust;

    public KeyComparison(Snapshots snapshots, ShadowConnector connector, KeyTrust trust) {
        this.snapshots = snapshots;
        this.connector = connector;
        this.trust = trust;
    }

    /** The shadow is asked the key's size first, since its data may matter as much as the primary's. */
    public void compare(Key key, Receiver receiver) {
        connector.run(key.database(), KeySize.commands(key), replies -> {
            if (replies == null) {
                receiver.onObstacle(Snapshots.Obstacle.PASSING);
            } else {
                snapshots.read(
                        key,
                        new Reading(
                                key,
                                receiver,
                                receiver.wants(KeySize.of(replies).leastBytes())));
            }
        });
    }

    private final class Reading implements Snapshots.Receiver {
        private final Key key;
        private final Receiver receiver;
        private final boolean fitsOnShadow;

        Reading(Key key, Receiver receiver, boolean fitsOnShadow) {
            this.key = key;
            this.receiver = receiver;
            this.fitsOnShadow = fitsOnShadow;
        }

        @Override
        public boolean wants(long bytes) {
            return receiver.wants(bytes);
        }

        @Override
        public void onRead(long bytes) {
            receiver.onRead(bytes);
        }

        @Override
        public void onObstacle(Snapshots.Obstacle obstacle) {
            receiver.onObstacle(obstacle);
        }

        @Override
        public void onSnapshot(Snapshots.Snapshot snapshot) {
            String type = snapshot.state().type();
            List<byte[][]> reads = Snapshots.reads(key, type, snapshot.fields());
            if (!fitsOnShadow) {
                KeyType.named(type).ifPresent(known -> reads.set(1, known.length(key.name())));
            }
            connector.run(key.database(), reads, replies -> {
                if (replies == null) {
                    receiver.onObstacle(Snapshots.Obstacle.PASSING);
                } else {
                    conclude(snapshot, replies);
                }
            });
        }

        private void conclude(Snapshots.Snapshot snapshot, List<Reply> replies) {
            KeyState expected = snapshot.state();
            KeyState actual = Snapshots.stateOf(expected.type(), snapshot.fields(), replies);
            long now = ExpiryWindow.millis(System.nanoTime()) + 1;
            KeyStatus status = trust.status(key);
            boolean deadlineKnown =
                    status.doubt() == Reason.NONE && status.window().exists();
            long slack = deadlineKnown ? trust.slackOf(status.window()) : UNKNOWN_SLACK_MILLIS;
            Outcome outcome;
            if (replies.get(0) instanceof Reply.Err) {
                outcome = new NotComparable(Reason.REFUSED);
            } else if (!fitsOnShadow && actual.exists() && actual.type().equals(expected.type())) {
                outcome = Fields.integer(replies.get(1), snapshot.length()) == snapshot.length()
                        ? new NotComparable(Reason.TOO_LARGE)
                        : new Difference(
                                Kind.LENGTH,
                                "a length of " + Fields.text(replies.get(1)) + " instead of " + snapshot.length());
            } else {
                outcome = expected.compare(actual, Duration.ofMillis(now - snapshot.readAt() + slack));
            }
            receiver.onResult(new Result(key, snapshot, actual, replies, status, now, outcome));
        }
    }
}
