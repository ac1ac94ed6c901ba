package dev.understudy.core.internal.target;

import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.Collections;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Whether a write to one of two targets can reach the other. */
public enum ServerRelation {
    SEPARATE("are separate servers"),
    SAME("are the same server"),
    REPLICATED("are related by replication"),
    UNKNOWN_MASTER("may be related by replication: one may be a replica, and we cannot see of which server."
            + " Let both answer INFO, and any replica finish its sync"),
    UNKNOWN("may be the same server: we cannot tell them apart. Let both answer INFO, or SUBSCRIBE and PUBSUB NUMSUB");

    private static final String MARKER_MILLIS = "60000";

    private final String words;

    ServerRelation(String words) {
        this.words = words;
    }

    /** What follows the two names in a sentence. */
    public String words() {
        return words;
    }

    /**
     * Finds out, and changes no data that is there. Blocks.
     *
     * @param real the one whose data matters more, to which nothing is written
     */
    public static ServerRelation between(Replication real, Replication other) {
        if (!Collections.disjoint(real.values("run_id"), other.values("run_id"))
                || Safeguards.shareAnAddress(real.target(), other.target())) {
            return SAME;
        } else if (real.follows(other) || other.follows(real)) {
            return REPLICATED;
        } else if (Safeguards.isOurs(real.target()) || Safeguards.isOurs(other.target())) {
            return SEPARATE; // Nobody else knows its address.
        } else if (real.mayFollow(other) || other.mayFollow(real) || !(real.allTell("role") || other.hasNoReplicas())) {
            return UNKNOWN_MASTER;
        } else if (real.allTell("run_id") && other.allTell("run_id")) {
            return SEPARATE;
        }
        Endpoint one = real.target().endpoint();
        Endpoint two = other.target().endpoint();
        return bySubscription(two, one)
                .or(() -> bySubscription(one, two))
                .or(() -> byMarker(two, one))
                .orElse(UNKNOWN);
    }

    /** Subscribes to a channel that nobody knows, and has the other count its subscribers. */
    private static Optional<ServerRelation> bySubscription(Endpoint subscribed, Endpoint asked) {
        String channel = randomName();
        try (RespConnection subscriber = subscribed.connect(Protocol.RESP2, Identification.TIMEOUT)) {
            return subscriber.call("SUBSCRIBE", channel) instanceof Reply.Array
                    ? Identification.ask(asked, "PUBSUB", "NUMSUB", channel).flatMap(row -> byCount(Fields.get(row, 1)))
                    : Optional.empty();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** The last resort: a key that nobody knows is made on one, looked for on the other, and removed. */
    private static Optional<ServerRelation> byMarker(Endpoint written, Endpoint asked) {
        String key = randomName();
        try (RespConnection writer = written.connect(Protocol.RESP2, Identification.TIMEOUT)) {
            if (writer.call(KeyType.command("SET _ 1 PX " + MARKER_MILLIS, Ascii.bytes(key))) instanceof Reply.Err) {
                return Optional.empty();
            }
            Optional<Reply> found = Identification.ask(asked.inDatabase(written.database()), "EXISTS", key);
            writer.call(KeyType.command("DEL _", Ascii.bytes(key)));
            return found.flatMap(ServerRelation::byCount);
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static Optional<ServerRelation> byCount(@Nullable Reply reply) {
        return reply instanceof Reply.Int count ? Optional.of(count.value() > 0 ? SAME : SEPARATE) : Optional.empty();
    }

    private static String randomName() {
        return "understudy:" + UUID.randomUUID();
    }
}
