package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Knows the errors with which a cluster turns down what a standalone server would run. */
public final class ClusterLimits {
    private static final Pattern CROSS_SLOT = Pattern.compile(
            "^CROSSSLOT |^ERR .*(attempted to access (a non local key|keys that do not hash to the same slot))");
    private static final Pattern DATABASE =
            Pattern.compile("^ERR (SELECT|MOVE|SWAPDB|.* another database) is not allowed in cluster mode");
    private static final Pattern OTHER =
            Pattern.compile("(?i)^ERR .*((not allowed|denied) in cluster mode|Can not run script on cluster)");
    /** An error may go on to quote arguments. */
    private static final int TELLING_LENGTH = 160;

    private ClusterLimits() {}

    /** The limit that this reply says was met, or null. */
    public static @Nullable Difference metBy(Reply reply) {
        if (!(reply instanceof Reply.Err error) || error.text().startsWith("ERR unknown ")) {
            return null;
        }
        String text = error.text().substring(0, Math.min(error.text().length(), TELLING_LENGTH));
        if (CROSS_SLOT.matcher(text).find()) {
            return new Difference(Kind.CROSS_SLOT, "its keys are in different slots of the cluster");
        } else if (DATABASE.matcher(text).find()) {
            return new Difference(Kind.CLUSTER_DATABASE, "a cluster has only database 0");
        }
        return OTHER.matcher(text).find() ? new Difference(Kind.CLUSTER_LIMIT, "a cluster does not allow it") : null;
    }

    /** As {@link #metBy}, also for the results of an EXEC. */
    public static @Nullable Difference metWithin(Reply reply) {
        return Stream.concat(Stream.of(reply), Fields.elements(reply).stream())
                .flatMap(part -> Stream.ofNullable(metBy(part)))
                .findFirst()
                .orElse(null);
    }
}
