package dev.understudy.spec.internal.check;

import dev.understudy.spec.internal.play.Outage;
import java.util.List;
import java.util.stream.Stream;

/**
 * How one case went on one target in one protocol.
 *
 * @param obstacle why it stopped short without a fault, or else empty
 * @param note what it excused, or else empty
 * @param crashed whether the server died or hung, so that the case is not tried again
 */
record Attempt(List<Failure> failures, String obstacle, String note, boolean crashed) {
    static Attempt skipped(String obstacle) {
        return new Attempt(List.of(), obstacle, "", false);
    }

    /** Where each failure that may depend on this was, and what the target gave there. */
    List<String> failuresBy(Timing timing) {
        return failures.stream()
                .filter(failure -> failure.timing() == timing)
                .map(failure ->
                        failure.history() + failure.step() + failure.sides().target())
                .toList();
    }

    /** The failures before the one at which the server went down, and that one. */
    static Attempt ofOutage(List<Failure> failures, Failure culprit, Outage outage) {
        Stream<Failure> earlier = failures.stream().takeWhile(failure -> !failure.equals(culprit));
        return new Attempt(
                Stream.concat(earlier, Stream.of(culprit.ofOutage(outage))).toList(), "", "", true);
    }
}
