package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.play.Outage;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step at which the three sides do not agree. All its text is ready to print.
 *
 * @param line 0 in a generated case
 * @param step the command, or words for any other step
 * @param detail how the odd one out differs, in a few words
 * @param history what led up to the step, in a generated case. A fixture's file shows that itself
 * @param log the last lines that a server printed before it died or hung, if we started it
 * @param timing what it may depend on, beside the commands that were sent
 * @param recordWith if this is likely a difference between versions, the command that records it
 */
public record Failure(
        Verdict verdict,
        int line,
        List<Protocol> protocols,
        String step,
        String detail,
        List<String> history,
        Sides sides,
        @Nullable String recordWith,
        Cause cause,
        List<String> log,
        @Nullable Timing timing) {

    /** The step of a failure that no reply showed. */
    public static final String AT_THE_END = "the data left at the end";

    /**
     * What each of the three said.
     *
     * @param expected null where the fixture says nothing, as about the data left at the end
     * @param reference null in a run without one
     */
    public record Sides(
            @Nullable String expected,
            String target,
            @Nullable String reference) {
        static final Sides SILENCE = new Sides(null, "(no answer)", null);
    }

    /** Who is the odd one out. */
    public enum Verdict {
        TARGET_DIFFERS("target differs"),
        FIXTURE_DISAGREES("fixture disagrees with the reference");

        private final String words;

        Verdict(String words) {
            this.words = words;
        }

        public String words() {
            return words;
        }
    }

    /** In the order of the file, with what fails alike in both protocols told once. */
    static List<Failure> merge(List<Failure> failures) {
        Map<List<Object>, Failure> alike = new LinkedHashMap<>();
        failures.forEach(failure -> alike.merge(failure.gist(), failure, Failure::alsoIn));
        return alike.values().stream()
                .sorted(Comparator.comparingInt(Failure::line))
                .toList();
    }

    /** This failure of a generated case, where the server that failed it is the reference. */
    Failure ofReference() {
        Sides swapped = new Sides(sides.expected(), "(it failed too)", sides.target());
        return new Failure(
                Verdict.FIXTURE_DISAGREES, line, protocols, step, detail, history, swapped, null, cause, log, timing);
    }

    Failure causedBy(Cause other) {
        return new Failure(verdict, line, protocols, step, detail, history, sides, recordWith, other, log, timing);
    }

    /** This failure, as the one at which the server died or hung. */
    Failure ofOutage(Outage outage) {
        String command = Traits.named(step).name().replace('|', ' ').toUpperCase(Locale.ROOT);
        String words = outage.words();
        Cause crash = new Cause(Cause.Kind.CRASH, cause.subject().isEmpty() ? command : cause.subject(), words);
        List<String> lines = outage.log().stream().map(Excerpt::clip).toList();
        return new Failure(
                Verdict.TARGET_DIFFERS, line, protocols, step, words, history, sides, null, crash, lines, timing);
    }

    Failure asVersionDifference(String command) {
        return new Failure(verdict, line, protocols, step, detail, history, sides, command, cause, log, timing);
    }

    /** What the odd one out said. */
    public String oddSide() {
        return verdict == Verdict.TARGET_DIFFERS ? sides.target() : String.valueOf(sides.reference());
    }

    /** What went wrong, without the sides that were right, which may print differently in each protocol. */
    private List<Object> gist() {
        return List.of(verdict, line, step, detail, oddSide());
    }

    private Failure alsoIn(Failure other) {
        List<Protocol> both = Stream.concat(protocols.stream(), other.protocols.stream())
                .distinct()
                .toList();
        return new Failure(verdict, line, both, step, detail, history, sides, recordWith, cause, log, timing);
    }
}
