package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Runs a reproduction on the shadow, on keys that no other proxy knows, so that no race can touch it.
 *
 * <p>The reproduction is a guess at how the primary came to its replies, and is wrong if another proxy wrote in between. So
 * the private Redis runs it first, and it counts only if that comes to the primary's replies too.
 */
public record ReproductionRunner(ReplyComparison rules, PrivateRedis privateRedis, Connections shadow) {
    private static final Set<String> NOT_READY = Set.of("LOADING", "BUSY", "TRYAGAIN", "CLUSTERDOWN");
    /** A reproduction does not say how long ago the primary was given a time to live. */
    private static final Duration ANY_AGE = Duration.ofDays(365);

    private static final long EXPIRY_MARGIN_MILLIS = 1000;

    /** That after this setup, and with nobody else writing, the two servers answer differently. */
    public record Proof(List<byte[][]> setup, Difference difference, Reply primary, Reply shadow) {}

    /**
     * Null if the reproduction proves nothing.
     *
     * @param primary the primary's replies to the reproduction's commands
     * @param skew how far apart the clocks may be, in milliseconds
     */
    @Nullable
    Proof prove(UnconfirmedMismatch mismatch, Reproduction reproduction, List<Reply> primary, long skew)
            throws IOException {
        Protocol protocol = mismatch.protocol();
        PrivateRedis.Result recorded =
                reproduction.isSelfContained(rules) ? privateRedis.run(reproduction, protocol) : null;
        if (recorded == null
                || !(mismatch.compare(rules, primary, recorded.replies(), ANY_AGE) instanceof Outcome.Match)) {
            return null;
        }
        // The hash tag keeps it on one node of a cluster. Replies may name keys, so the private Redis runs this form
        // too.
        String prefix = "{understudy:" + UUID.randomUUID() + "}";
        Reproduction apart = reproduction.under(prefix);
        long start = System.nanoTime();
        PrivateRedis.Result expected = privateRedis.run(apart, protocol);
        List<Reply> actual = runOnShadow(apart, Ascii.bytes(prefix + "\0canary"), protocol);
        Duration lag = Duration.ofNanos(System.nanoTime() - start).plusMillis(skew + 1);
        if (expected == null || actual == null || expected.shortestLife() <= lag.toMillis() + EXPIRY_MARGIN_MILLIS) {
            return null;
        }
        return mismatch.compare(rules, expected.replies(), actual, lag) instanceof Difference difference
                ? new Proof(reproduction.setup(), difference, mismatch.asOne(primary), mismatch.asOne(actual))
                : null;
    }

    /** Null if the reproduction did not run in full. The marker key is gone if a client has flushed. */
    private @Nullable List<Reply> runOnShadow(Reproduction reproduction, byte[] marker, Protocol protocol)
            throws IOException {
        List<byte[][]> script = new ArrayList<>();
        script.add(new byte[][] {Ascii.bytes("SET"), marker, Ascii.bytes(1)});
        reproduction
                .setup()
                .forEach(step -> script.addAll(
                        reproduction.mayBlock(step) ? atomically(List.<byte[][]>of(step)) : List.<byte[][]>of(step)));
        int setup = script.size();
        boolean wrapped =
                reproduction.transaction() || reproduction.commands().stream().anyMatch(reproduction::mayBlock);
        script.addAll(wrapped ? atomically(reproduction.commands()) : reproduction.commands());
        int end = script.size();
        script.add(new byte[][] {Ascii.bytes("DEL"), marker});
        reproduction.keys().forEach(key -> script.add(new byte[][] {Ascii.bytes("DEL"), key}));

        List<Reply> replies = shadow.pipeline(protocol, script);
        List<Reply> answers = wrapped ? Fields.elements(replies.get(end - 1)) : replies.subList(setup, end);
        boolean undisturbed = Fields.integer(replies.get(end), 0) == 1
                && replies.subList(0, setup).stream().noneMatch(Reply.Err.class::isInstance)
                && answers.stream()
                        .noneMatch(reply -> reply instanceof Reply.Err error && NOT_READY.contains(error.code()));
        return undisturbed && answers.size() == reproduction.commands().size() ? answers : null;
    }

    private static List<byte[][]> atomically(List<byte[][]> commands) {
        List<byte[][]> wrapped = new ArrayList<>(commands);
        wrapped.add(0, Commands.MULTI);
        wrapped.add(Commands.EXEC);
        return wrapped;
    }
}
