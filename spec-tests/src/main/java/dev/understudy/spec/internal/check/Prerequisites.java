package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.play.Player;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Finds out which of the things that many cases rely on a server gets wrong, so that they fail one case and not hundreds. Each
 * has a case in a packed fixture, which is played here when a step that needs it has gone wrong.
 */
final class Prerequisites {
    private static final String FILE = "fixtures/commands/generic/prerequisites.yaml";

    /** The subject stands in the name of its case. */
    private enum Prerequisite {
        APPEND("APPEND", Prerequisites::lostDeadlineAfterAppend),
        COPY("COPY", Prerequisites::usesCopiedKey),
        XINFO_STREAM("XINFO STREAM", step -> step.traits().name().equals("xinfo|stream")),
        XINFO_GROUPS("XINFO GROUPS", step -> step.traits().name().equals("xinfo|groups")),
        XPENDING("XPENDING", step -> step.traits().name().equals("xpending") && step.wantedError()),
        NOTIFICATIONS("keyspace notification", Prerequisites::missesNotification);

        private final String subject;

        @SuppressWarnings("ImmutableEnumChecker") // None has state.
        private final Predicate<Discrepancy> explains;

        Prerequisite(String subject, Predicate<Discrepancy> explains) {
            this.subject = subject;
            this.explains = explains;
        }
    }

    private record Question(Player target, Protocol protocol, Prerequisite prerequisite) {}

    /** Plays a case, and gives its failures. */
    interface Play {
        List<Failure> failures(CaseSteps script, Protocol protocol, Player target);
    }

    private final Set<Question> open = ConcurrentHashMap.newKeySet();
    private final Map<Question, Boolean> faulty = new ConcurrentHashMap<>();

    /** What the step needs and the target is known to get wrong, unless the case is about just that. Else the empty string. */
    String obstacle(Player target, Discrepancy step, Predicate<byte[][]> isAbout) {
        for (Prerequisite each : Prerequisite.values()) {
            if (each.explains.test(step) && !isAbout.test(CliQuoting.split(each.subject))) {
                Question question = new Question(target, step.given().protocol(), each);
                if (!faulty.containsKey(question)) {
                    open.add(question);
                } else if (faulty.get(question)) {
                    return "needs " + each.subject + ", which has a fault of its own";
                }
            }
        }
        return "";
    }

    /** Tries those that a case has just cast doubt on. True if one is faulty, so that the case must run again. */
    boolean findsFault(Play play) {
        boolean found = false;
        for (Question question : List.copyOf(open)) {
            boolean fails = Suite.packed(FILE).cases().stream()
                    .filter(sample -> sample.name().contains(question.prerequisite().subject))
                    .flatMap(sample -> play
                            .failures(new CaseSteps(List.of(), sample.steps()), question.protocol(), question.target())
                            .stream())
                    .anyMatch(failure -> failure.verdict() == Failure.Verdict.TARGET_DIFFERS
                            && Strictness.CORE.failsOn(failure)
                            && failure.cause().kind() != Cause.Kind.MISSING);
            faulty.put(question, fails);
            found |= fails;
        }
        open.clear();
        return found;
    }

    private static boolean lostDeadlineAfterAppend(Discrepancy step) {
        Rule rule = step.traits().reply();
        return (rule == Rule.SECONDS || rule == Rule.MILLISECONDS)
                && Reply.integer(-1).equals(step.given().reply())
                && step.before().stream()
                        .anyMatch(earlier -> Arguments.is(earlier, 0, "append")
                                && Arguments.word(earlier, 1).equals(Arguments.word(step.command(), 1)));
    }

    /** A string has no members for a copy to share. */
    private static boolean usesCopiedKey(Discrepancy step) {
        Family family = step.traits().family();
        return family != Family.STRING
                && family != Family.BITMAP
                && !step.wantedError()
                && step.error() == null
                && step.before().stream()
                        .filter(earlier -> Arguments.is(earlier, 0, "copy"))
                        .flatMap(copy -> Stream.of(copy).skip(1).limit(2))
                        .anyMatch(key -> Stream.of(step.command()).skip(1).anyMatch(word -> Arrays.equals(word, key)));
    }

    private static boolean missesNotification(Discrepancy step) {
        return step.command().length == 0
                && step.given().reply() == null
                && Fields.elements(step.wanted()).stream()
                        .anyMatch(word -> Fields.text(word).startsWith("__key"));
    }
}
