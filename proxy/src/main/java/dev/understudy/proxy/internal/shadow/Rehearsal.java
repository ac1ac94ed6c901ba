package dev.understudy.proxy.internal.shadow;

import dev.understudy.proxy.internal.compare.Fields;
import dev.understudy.proxy.internal.compare.Outcome;
import dev.understudy.proxy.internal.compare.Outcome.Difference;
import dev.understudy.proxy.internal.compare.ReplyComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Plays a scene on the shadow, on keys that no other proxy knows, so that no race can touch it.
 *
 * <p>The scene is a guess at how the primary came to its replies, and is wrong if another proxy wrote in between. So the
 * witness plays it first, and it counts only if the witness comes to the primary's replies too.
 */
final class Rehearsal {
    private static final byte[][] MULTI = RespConnection.command("MULTI");
    private static final byte[][] EXEC = RespConnection.command("EXEC");
    private static final Set<String> NOT_READY = Set.of("LOADING", "BUSY", "TRYAGAIN", "CLUSTERDOWN");
    /** A scene does not say how long ago the primary was given a time to live. */
    private static final Duration ANY_AGE = Duration.ofDays(365);

    private static final long EXPIRY_MARGIN_MILLIS = 1000;

    /** That after this setup, and with nobody else writing, the two servers answer differently. */
    record Proof(List<byte[][]> setup, Difference difference, Reply primary, Reply shadow) {}

    private final ReplyComparison rules;
    private final Witness witness;
    private final Line shadow;

    Rehearsal(ReplyComparison rules, Witness witness, Line shadow) {
        this.rules = rules;
        this.witness = witness;
        this.shadow = shadow;
    }

    /**
     * Null if the scene proves nothing.
     *
     * @param primary the primary's replies to the scene's commands
     * @param skew how far apart the clocks may be, in milliseconds
     */
    @Nullable
    Proof prove(Allegation allegation, Scene scene, List<Reply> primary, long skew) throws IOException {
        Protocol protocol = allegation.protocol();
        Witness.Testimony told = scene.isPlayable(rules) ? witness.play(scene, protocol) : null;
        if (told == null || !(allegation.compare(rules, primary, told.replies(), ANY_AGE) instanceof Outcome.Match)) {
            return null;
        }
        // The hash tag keeps it on one node of a cluster. Replies may name keys, so the witness plays this form too.
        String prefix = "{understudy:" + UUID.randomUUID() + "}";
        Scene apart = scene.under(prefix);
        long start = System.nanoTime();
        Witness.Testimony expected = witness.play(apart, protocol);
        List<Reply> actual = playOnShadow(apart, Ascii.bytes(prefix + "\0canary"), protocol);
        Duration lag = Duration.ofNanos(System.nanoTime() - start).plusMillis(skew + 1);
        if (expected == null || actual == null || expected.shortestLife() <= lag.toMillis() + EXPIRY_MARGIN_MILLIS) {
            return null;
        }
        return allegation.compare(rules, expected.replies(), actual, lag) instanceof Difference difference
                ? new Proof(scene.setup(), difference, allegation.asOne(primary), allegation.asOne(actual))
                : null;
    }

    /** Null if the scene was not played in full. The canary is gone if a client flushed the database meanwhile. */
    private @Nullable List<Reply> playOnShadow(Scene scene, byte[] canary, Protocol protocol) throws IOException {
        List<byte[][]> script = new ArrayList<>();
        script.add(new byte[][] {Ascii.bytes("SET"), canary, Ascii.bytes(1)});
        scene.setup()
                .forEach(step -> script.addAll(
                        scene.mayBlock(step) ? atomically(List.<byte[][]>of(step)) : List.<byte[][]>of(step)));
        int setup = script.size();
        boolean wrapped = scene.transaction() || scene.commands().stream().anyMatch(scene::mayBlock);
        script.addAll(wrapped ? atomically(scene.commands()) : scene.commands());
        int end = script.size();
        script.add(new byte[][] {Ascii.bytes("DEL"), canary});
        scene.keys().forEach(key -> script.add(new byte[][] {Ascii.bytes("DEL"), key}));

        List<Reply> replies = shadow.pipeline(protocol, script);
        List<Reply> answers = wrapped ? Fields.elements(replies.get(end - 1)) : replies.subList(setup, end);
        boolean undisturbed = Fields.integer(replies.get(end), 0) == 1
                && replies.subList(0, setup).stream().noneMatch(Reply.Err.class::isInstance)
                && answers.stream()
                        .noneMatch(reply -> reply instanceof Reply.Err error && NOT_READY.contains(error.code()));
        return undisturbed && answers.size() == scene.commands().size() ? answers : null;
    }

    private static List<byte[][]> atomically(List<byte[][]> commands) {
        List<byte[][]> wrapped = new ArrayList<>(commands);
        wrapped.add(0, MULTI);
        wrapped.add(EXEC);
        return wrapped;
    }
}
