package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Excerpt;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A guarantee that a server did not keep. */
final class BrokenGuarantee extends Exception {
    private static final long serialVersionUID = 1L;

    private final @Nullable String step;
    private final String expected;
    private final String actual;

    BrokenGuarantee(String expected, String actual) {
        this(null, expected, actual);
    }

    BrokenGuarantee(String expected, Reply actual) {
        this(null, expected, show(actual));
    }

    private BrokenGuarantee(@Nullable String step, String expected, String actual) {
        super(null, null, false, false);
        this.step = step;
        this.expected = expected;
        this.actual = actual;
    }

    static BrokenGuarantee missing(String expected, Set<String> names) {
        String some = names.stream().sorted().limit(5).collect(Collectors.joining(", "));
        return new BrokenGuarantee(expected, names.size() + " never came, such as " + some);
    }

    /** The reply, unless it is an error. That is reported against this command, whatever the case is about. */
    static Reply unlessRefused(byte[][] command, Reply reply) throws BrokenGuarantee {
        if (reply instanceof Reply.Err) {
            throw new BrokenGuarantee(Excerpt.of(command), "no error", show(reply));
        }
        return reply;
    }

    /** The same, found at this step, unless it already has one. */
    BrokenGuarantee at(String otherStep) {
        return step == null ? new BrokenGuarantee(otherStep, expected, actual) : this;
    }

    void report(Trial trial, String otherStep, String detail) {
        trial.fail(step == null ? otherStep : step, detail, List.of(), expected, actual);
    }

    private static String show(Reply reply) {
        return new Excerpt(null, false).show(reply, false);
    }
}
