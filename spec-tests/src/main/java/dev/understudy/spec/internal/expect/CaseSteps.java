package dev.understudy.spec.internal.expect;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A case's steps after the file's set-up, with the commands parsed once for all who play or judge them. */
public final class CaseSteps {
    private static final byte[][] NO_COMMAND = {};
    private static final Pattern NOT_A_WORD = Pattern.compile("[^a-z_]+");

    public static final CaseSteps NONE = new CaseSteps(List.of(), List.of());

    private final List<Step> steps;
    private final int setupSteps;
    private final List<byte[][]> commands;
    private final Set<String> names = new HashSet<>();

    public CaseSteps(List<Step> setup, List<Step> own) {
        this.steps = Stream.concat(setup.stream(), own.stream()).toList();
        this.setupSteps = setup.size();
        this.commands = steps.stream()
                .map(step -> step.action() instanceof Action.Run run ? run.command() : NO_COMMAND)
                .toList();
        for (int i = 0; i < steps.size(); i++) {
            if (steps.get(i).action() instanceof Action.Send send) {
                names.addAll(NOT_A_WORD
                        .splitAsStream(send.bytes().toLowerCase(Locale.ROOT))
                        .toList());
            } else if (command(i).length > 0) {
                names.add(Arguments.word(command(i), 0));
            }
        }
    }

    /** The same case without the steps that send such a command. */
    public CaseSteps without(Predicate<byte[][]> unwanted) {
        return new CaseSteps(
                List.of(),
                IntStream.range(0, size())
                        .filter(index -> !unwanted.test(command(index)))
                        .mapToObj(steps::get)
                        .toList());
    }

    public int size() {
        return steps.size();
    }

    List<Step> steps() {
        return steps;
    }

    public Step step(int index) {
        return steps.get(index);
    }

    /** The step's command, which has no words if the step is not a {@code run}. */
    public byte[][] command(int index) {
        return commands.get(index);
    }

    public boolean isSetup(int index) {
        return index < setupSteps;
    }

    /** The commands used, in lower case. Any word in raw bytes may be one. */
    public Set<String> commandNames() {
        return names;
    }

    public boolean uses(Trait trait) {
        return names.stream().anyMatch(name -> Traits.named(name).has(trait));
    }

    /** Whether the case works with ACL users, and has logged this step's client in. Its rights are then the case's doing. */
    public boolean runsAsOwnUser(int index) {
        return names.contains("acl")
                && step(index).action() instanceof Action.Exchange now
                && steps.subList(0, index).stream()
                        .anyMatch(earlier -> earlier.action() instanceof Action.Run run
                                && run.client().equals(now.client())
                                && (Arguments.is(run.command(), 0, "auth") || Arguments.is(run.command(), 2, "auth")));
    }

    /** Whether the next thing that this step's client does is to receive or to close. */
    public boolean isAnsweredLater(int index, String client) {
        for (Step later : steps.subList(index + 1, steps.size())) {
            if (later.action() instanceof Action.Close close && close.client().equals(client)) {
                return true;
            }
            if (later.action() instanceof Action.Exchange next && next.client().equals(client)) {
                return next instanceof Action.Receive;
            }
        }
        return false;
    }

    /** Whether the step did what this server is held to. Set-up must only not fail. */
    public boolean isMet(int index, Answer answer, ServerInfo server) {
        Expected expected = isSetup(index)
                ? new Expected.Any(Expected.ReplyType.REPLY)
                : step(index).expectedOf(server);
        return expected == null ? !(answer instanceof Answer.Broken) : Expectations.accepts(expected, answer);
    }
}
