package dev.understudy.spec.internal.generated.size;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fuzz.generate.Limits;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fixture's case that only sends commands about data, on one connection. It lacks the steps that two correct servers
 * could run differently, that would only wait, or that are marked as quirks.
 *
 * @param gates lists of which a server must pass one gate each
 */
record PlainCase(List<byte[][]> setup, List<byte[][]> own, List<List<Gate>> gates) {
    private static final Set<Family> DATA = EnumSet.range(Family.BITMAP, Family.GENERIC);
    private static final long SHORTEST_LIFE_MILLIS = 60_000;
    private static final long LONGEST_WAIT_MILLIS = 10;

    static List<PlainCase> in(Fixture fixture) {
        return fixture.cases().stream()
                .filter(each -> Stream.concat(fixture.setup().stream(), each.steps().stream())
                        .allMatch(PlainCase::isPlain))
                .map(each -> of(fixture, each))
                .filter(plain -> plain.setup.size() + plain.own.size() > 1 && !plain.own.isEmpty())
                .toList();
    }

    static boolean rangesByName(byte[][] command) {
        return Traits.of(command).family() == Family.SORTED_SET
                && (Arguments.word(command, 0).contains("lex") || Arguments.has(command, 2, "bylex"));
    }

    boolean isFor(ServerInfo server) {
        return gates.stream().allMatch(any -> Gate.anyAdmits(any, server));
    }

    List<byte[][]> commands() {
        return Stream.concat(setup.stream(), own.stream()).toList();
    }

    Stream<String> commandNames() {
        return own.stream().map(command -> Arguments.word(command, 0));
    }

    private static PlainCase of(Fixture fixture, Case written) {
        return new PlainCase(
                commands(fixture.setup()), commands(written.steps()), List.of(fixture.requires(), written.requires()));
    }

    private static boolean isPlain(Step step) {
        return step.action() instanceof Action.Run run
                && run.client().equals(Action.DEFAULT_CLIENT)
                && run.save() == null
                && !run.eventually()
                && step.expected() != Expected.Event.BLOCKS
                && !isLeftOpen(run.command(), step.expected())
                && isAboutValues(Traits.of(run.command()));
    }

    /** Where a fixture accepts several replies and no rule explains that, real servers differ, and none can judge. */
    private static boolean isLeftOpen(byte[][] command, @Nullable Expected expected) {
        Rule rule = Rule.of(command);
        return (rule == null || rule == Rule.EXACT)
                && (expected instanceof Expected.OneOf
                        || expected instanceof Expected.Any
                        || expected instanceof Expected.Matches);
    }

    private static boolean isAboutValues(Traits traits) {
        return DATA.contains(traits.family()) && !traits.has(Trait.LISTS_KEYS) && traits.session() != SessionRole.WAIT;
    }

    private static List<byte[][]> commands(List<Step> steps) {
        return steps.stream()
                .filter(step -> step.quirk() == Quirk.NONE && !timesOut(step) && !overflowsSort(step))
                .map(step -> Timeout.shortened(((Action.Run) step.action()).command(), LONGEST_WAIT_MILLIS))
                .filter(command -> Limits.isHarmless(command) && isRepeatable(command))
                .toList();
    }

    private static boolean timesOut(Step step) {
        return step.expected() instanceof Expected.Value value
                && value.reply() instanceof Reply.Nil
                && Timeout.position(((Action.Run) step.action()).command()) >= 0;
    }

    /** A weight such as 1e400 leaves the C library's errno set, and Redis then fails the SORTs pipelined behind it. */
    private static boolean overflowsSort(Step step) {
        return Traits.of(((Action.Run) step.action()).command()).reply() == Rule.PARTIAL_SORT
                && step.expected() instanceof Expected.Value value
                && value.reply() instanceof Reply.Err error
                && error.text().contains("converted");
    }

    private static boolean isRepeatable(byte[][] command) {
        Traits traits = Traits.of(command);
        ExpiryArgument.Time life = ExpiryArgument.askedBy(command, traits);
        if (life != null) {
            return life.millis() <= 0 || life.millis() >= SHORTEST_LIFE_MILLIS || life.absolute();
        } else if (traits.family() == Family.STREAM && Arguments.has(command, 2, "~")) {
            return false; // How much ~ trims depends on where a server ends its nodes.
        }
        // A range by name is repeatable if the scores are equal, which only a rehearsal shows.
        return rangesByName(command) || Limits.isRepeatable(command);
    }
}
