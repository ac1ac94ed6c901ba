package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.Failure.Sides;
import dev.understudy.spec.internal.check.Failure.Verdict;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.expect.Variability;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.fixture.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Weighs a target's answers to one case against the fixture's expectations and the reference's answers. */
public final class CaseComparison {
    /** What one server answered. */
    record ServerAnswers(ServerInfo server, List<Answer> answers) {
        @Nullable
        Answer at(int index) {
            return index < answers.size() ? answers.get(index) : null;
        }
    }

    private static final String NOT_REACHED = "(not reached)";

    private final CaseSteps script;
    private final Protocol protocol;
    private final ServerAnswers target;
    private final @Nullable ServerAnswers reference;
    private final CommandCatalog catalog;
    private final Duration lag;
    private final Diagnosis diagnosis;
    private final Consequences consequences;
    private final Set<Failure> unconfirmed = new HashSet<>();
    private @Nullable Variability variability;
    private String obstacle = "";

    /** The lag is the most by which the two servers can have been apart at any step. */
    CaseComparison(
            CaseSteps script,
            Protocol protocol,
            ServerAnswers target,
            @Nullable ServerAnswers reference,
            CommandCatalog catalog,
            Duration lag,
            Diagnosis diagnosis) {
        this.script = script;
        this.protocol = protocol;
        this.target = target;
        this.reference = reference;
        this.catalog = catalog;
        this.lag = lag;
        this.diagnosis = diagnosis;
        this.consequences = new Consequences(diagnosis);
    }

    List<Failure> steps() {
        List<Failure> failures = new ArrayList<>();
        for (int index = 0; index < script.size() && obstacle.isEmpty(); index++) {
            Failure failure = step(index);
            if (failure != null && obstacle.isEmpty()) {
                failures.add(failure);
            }
            consequences.follow(script.command(index));
        }
        return failures;
    }

    /** What the server lacks to get beyond the {@link #steps} that were compared, or the empty string. */
    String obstacle() {
        return obstacle;
    }

    /** Whether the data must be the same, for all that the {@link #steps} have shown. */
    boolean leavesSameData() {
        return obstacle.isEmpty() && consequences.isEmpty();
    }

    /** Whether the target's last answer was none. */
    boolean endedInSilence() {
        Answer last = target.answers().get(target.answers().size() - 1);
        return last instanceof Answer.Broken || last instanceof Answer.Closed;
    }

    /**
     * Whether the failure is one that chance could explain: the fixture allows both replies, and no rule says that the
     * command's reply varies. It counts only if it comes again just the same.
     */
    boolean needsConfirming(Failure failure) {
        return unconfirmed.contains(failure);
    }

    /** The keys that the two servers should hold alike by now, and do not. */
    List<Failure> data(List<DatasetComparison.Finding> findings) {
        List<byte[][]> quirks = IntStream.range(0, script.size())
                .filter(index -> script.step(index).quirk() == Quirk.REPLY)
                .mapToObj(script::command)
                .toList();
        List<Failure> failures = new ArrayList<>();
        for (DatasetComparison.Finding finding : findings) {
            if (finding.outcome() instanceof Difference difference
                    && !variability().explains(finding)) {
                Excerpt excerpt =
                        new Excerpt(difference.kind() == Outcome.Kind.EXPIRY ? null : difference, isAboutBits());
                failures.add(failure(
                        Verdict.TARGET_DIFFERS,
                        script.size() - 1,
                        Failure.AT_THE_END,
                        Excerpt.clip(finding.describe()),
                        new Sides(
                                null, show(finding.actual(), excerpt, true), show(finding.expected(), excerpt, false)),
                        diagnosis.cause(finding, difference, commandsBefore(script.size()), quirks),
                        diagnosis.timing(finding, difference, commandsBefore(script.size()))));
            }
        }
        return failures;
    }

    /** For a server that answered every step, and then nothing more. */
    Failure afterTheLastStep() {
        int index = target.answers().size() - 1;
        Failure last = failure(Verdict.TARGET_DIFFERS, index, null);
        return failure(last.verdict(), index, "after " + last.step(), "", Sides.SILENCE, last.cause(), last.timing());
    }

    private Failure failure(
            Verdict verdict, int index, String step, String detail, Sides sides, Cause cause, @Nullable Timing timing) {
        int line = script.step(index).line();
        return new Failure(
                verdict, line, List.of(protocol), step, detail, List.of(), sides, null, cause, List.of(), timing);
    }

    private @Nullable Failure step(int index) {
        Answer given = target.at(index);
        Answer real = reference == null ? null : reference.at(index);
        if (reference != null && real != null && !script.isMet(index, real, reference.server())) {
            return failure(Verdict.FIXTURE_DISAGREES, index, difference(index, reference, null));
        }
        if (given != null && !script.isMet(index, given, target.server())) {
            return failure(Verdict.TARGET_DIFFERS, index, difference(index, target, real));
        }
        if (given == null
                || real == null
                || given.equals(real)
                || !(live(index, real, given) instanceof Difference difference)) {
            return null;
        }
        // Set-up is there for its effect. The shape of its reply is for that command's own cases.
        if (script.isSetup(index) && difference.kind() == Outcome.Kind.TYPE) {
            return null;
        }
        Failure failure = failure(Verdict.TARGET_DIFFERS, index, difference);
        if (variability().at(index).rule() == Rule.EXACT) {
            unconfirmed.add(failure);
        }
        return failure;
    }

    /** Compares two replies that the fixture both accepts. */
    private Outcome live(int index, Answer real, Answer given) {
        Reply left = real.reply();
        Reply right = given.reply();
        Expected expected = script.step(index).expectedOf(target.server());
        Variability.Source source = variability().at(index);
        if (left == null || right == null || source.command().length == 0 || differsByServer(script.step(index))) {
            return Outcome.MATCH;
        }
        boolean open = expected != null && leavesChoice(expected.in(given.protocol()));
        if (source.queued().isEmpty()
                || source.queued().size() != Fields.elements(left).size()) {
            return live(source, open, left, right);
        }
        Outcome outcome = Outcome.MATCH;
        for (int i = 0;
                i < Math.min(source.queued().size(), Fields.elements(right).size());
                i++) {
            outcome = outcome.and(live(
                            source.queued().get(i),
                            open,
                            Fields.elements(left).get(i),
                            Fields.elements(right).get(i))
                    .at(i));
        }
        return outcome;
    }

    private Outcome live(Variability.Source source, boolean open, Reply real, Reply given) {
        if (source.inherited() != null) {
            return Outcome.MATCH;
        }
        Outcome outcome = new ReplyComparison(catalog).compare(source.command(), real, given, lag);
        boolean allowed = outcome instanceof Difference difference
                && (difference.kind() == Outcome.Kind.ERROR_WORDING
                        || (open
                                && source.rule() == Rule.EXACT
                                && !(real instanceof Reply.Aggregate && real.getClass() != given.getClass())));
        return allowed ? Outcome.MATCH : outcome;
    }

    /** Whether the fixture says outright that the order, or which of some replies comes, is the server's to pick. */
    private static boolean leavesChoice(Expected expected) {
        if (expected instanceof Expected.Items items) {
            return items.kind() == Expected.Kind.SET
                    || items.elements().stream().anyMatch(CaseComparison::leavesChoice);
        }
        return !(expected instanceof Expected.Value
                || expected instanceof Expected.Between
                || expected instanceof Expected.Matches
                || expected instanceof Expected.Any);
    }

    /** Where an answer first differs from the expected reply or, if that is loose, from the reference's. */
    private @Nullable Difference difference(int index, ServerAnswers odd, @Nullable Answer real) {
        Answer answer = odd.answers().get(index);
        Expected expected = script.step(index).expectedOf(odd.server());
        Reply reply = answer.reply();
        Reply exact = expected == null ? null : Expectations.exactReply(expected, answer.protocol());
        Reply model = real == null ? null : real.reply();
        Outcome outcome = Outcome.MATCH;
        if (reply != null && exact != null) {
            outcome = ReplyComparison.exact(exact, reply);
        } else if (reply != null && model != null && script.command(index).length > 0) {
            outcome = new ReplyComparison(catalog).compare(script.command(index), model, reply, lag);
        }
        return outcome instanceof Difference difference ? difference : null;
    }

    private Failure failure(Verdict verdict, int index, @Nullable Difference difference) {
        Step step = script.step(index);
        ServerAnswers odd = verdict == Verdict.FIXTURE_DISAGREES && reference != null ? reference : target;
        Answer answer = odd.answers().get(index);
        Expected expected = step.expectedOf(odd.server());
        Excerpt excerpt = new Excerpt(difference, isAboutBits());
        String detail = difference == null ? "" : difference.detail();
        Quirk quirk = step.quirk();
        if (answer instanceof Answer.Broken) {
            detail = "no usable answer";
        } else if (script.isMet(index, answer, odd.server())) {
            detail += ", though the fixture allows both";
            // The docs promise a count or a distance only within some error, which the fixture's range stands for.
            Family family = Traits.of(script.command(index)).family();
            quirk = family == Family.HYPERLOGLOG || family == Family.GEO ? Quirk.REPLY : quirk;
        }
        Discrepancy discrepancy = new Discrepancy(
                script.command(index),
                commandsBefore(index),
                quirk,
                wanted(index, expected, answer),
                answer,
                difference);
        Cause cause = consequences.judge(discrepancy);
        boolean deniedByTheCase = Refusal.of(answer.reply()) == Refusal.FORBIDDEN && script.runsAsOwnUser(index);
        if (verdict == Verdict.TARGET_DIFFERS && obstacle.isEmpty() && !deniedByTheCase) {
            obstacle = diagnosis.obstacle(discrepancy);
        }
        String unstated = script.isSetup(index) ? "(set-up: no error)" : null;
        Sides sides = new Sides(
                expected == null ? unstated : excerpt.show(expected, answer.protocol()),
                show(target.at(index), excerpt, verdict == Verdict.TARGET_DIFFERS),
                reference == null ? null : show(reference.at(index), excerpt, verdict == Verdict.FIXTURE_DISAGREES));
        return failure(
                verdict, index, Excerpt.describe(step.action()), detail, sides, cause, diagnosis.timing(discrepancy));
    }

    /** The fixture's reply or, if that is loose, the reference's. With neither, any error stands for a loose one. */
    private @Nullable Reply wanted(int index, @Nullable Expected expected, Answer answer) {
        Reply exact = expected == null ? null : Expectations.exactReply(expected, answer.protocol());
        Answer real = reference == null ? null : reference.at(index);
        if (exact != null || real != null) {
            return exact != null || real == null ? exact : real.reply();
        }
        boolean anError = (expected instanceof Expected.Matches matches && matches.type() == Expected.ReplyType.ERROR)
                || new Expected.Any(Expected.ReplyType.ERROR).equals(expected);
        return anError ? new Reply.Err("ERR") : null;
    }

    private List<byte[][]> commandsBefore(int index) {
        return IntStream.range(0, index).mapToObj(script::command).toList();
    }

    private static String show(@Nullable Answer answer, Excerpt excerpt, boolean marked) {
        return answer == null ? NOT_REACHED : excerpt.show(answer, marked);
    }

    private static String show(KeyState key, Excerpt excerpt, boolean marked) {
        if (!key.exists()) {
            return "(no such key)";
        }
        return key.unread() == null
                ? excerpt.show(key.content(), marked)
                : "(" + Excerpt.clip(key.type()) + ", not read)";
    }

    private boolean isAboutBits() {
        return script.commandNames().stream().anyMatch(name -> name.contains("bit"));
    }

    private boolean differsByServer(Step step) {
        return reference != null
                && !Objects.equals(step.expectedOf(target.server()), step.expectedOf(reference.server()));
    }

    /** Worked out on demand: most cases end with equal replies and equal data. */
    private Variability variability() {
        if (variability == null) {
            variability = new Variability(script, catalog, this::differsByServer);
        }
        return variability;
    }
}
