package dev.understudy.spec.internal.generated.combinations;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.engine.internal.Resources;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs a command with any mix of options and values, on keys with a random past. The other cases vary one or two things
 * at a time on fixed samples, and so miss a fault that needs three to meet, or one particular arrangement of the data.
 */
final class RandomData {
    private static final int SCENARIOS = 40;
    private static final int LONGEST_PAST = 10;
    private static final int WRITES_IN_A_ROW = 3;
    private static final int READS_IN_A_ROW = 10;

    private static final Pattern CHOICE = Pattern.compile("\\{([^}]*)}");
    private static final Map<String, List<String>> HISTORIES = new String(
                    Resources.read(RandomData.class, "histories.txt"), UTF_8)
            .lines()
            .filter(line -> !line.isEmpty() && !line.startsWith("#"))
            .map(line -> line.split(" +", 2))
            .collect(Collectors.toMap(row -> row[0], row -> List.of(row[1].split("; ", -1))));

    private RandomData() {}

    static Stream<Scenario> scenarios(Subject subject) {
        return Stream.generate(() -> scenario(subject, subject.trial().random()))
                .limit(SCENARIOS)
                .filter(scenario -> !scenario.commands().isEmpty());
    }

    private static Scenario scenario(Subject subject, Random random) {
        List<Use> drawn = Subject.admitted(
                Stream.generate(() -> withRandomValues(subject.uses().any(random), random))
                        .limit(subject.readOnly() ? READS_IN_A_ROW : WRITES_IN_A_ROW));
        List<Use> uses = IntStream.range(0, drawn.size())
                .filter(i -> drawn.subList(0, i).stream().noneMatch(earlier -> tiesByTheClock(earlier, drawn.get(i))))
                .mapToObj(drawn::get)
                .toList();
        Stage stage = new Stage();
        uses.stream()
                .flatMap(use -> Stage.samplesIn(use).stream())
                .distinct()
                .forEach(name -> past(name, random).forEach(command -> stage.send(Sample.on(name, command))));
        for (Use use : uses) {
            stage.runAtOnce(use);
            if (!subject.readOnly()) {
                stage.readBack(use);
            }
        }
        return stage.scenario();
    }

    /** Whether a time to live is greater than the same one given earlier depends on whether the clock has ticked between. */
    private static boolean tiesByTheClock(Use earlier, Use later) {
        Traits traits = Traits.of(later.command());
        ExpiryArgument.Time time = ExpiryArgument.askedBy(later.command(), traits);
        return traits.has(Trait.COMPARES_EXPIRY)
                && Arguments.has(later.command(), 3, "gt", "lt")
                && time != null
                && !time.absolute()
                && time.equals(ExpiryArgument.askedBy(earlier.command(), traits));
    }

    /** Half of the values stay the usual ones, or most commands would be refused. */
    private static Use withRandomValues(Use use, Random random) {
        return use.map(
                word -> word.part() == Use.Part.VALUE && !word.meaning().near().isEmpty() && random.nextBoolean()
                        ? word.with(pick(word.meaning().near(), random))
                        : word);
    }

    private static List<byte[][]> past(String sample, Random random) {
        List<String> writes = HISTORIES.get(sample.replaceFirst("\\d+$", ""));
        if (writes == null) {
            return Sample.named(sample).filling();
        }
        return IntStream.rangeClosed(0, random.nextInt(LONGEST_PAST))
                .mapToObj(step -> step == 0 ? writes.get(0) : pick(writes, random))
                .map(line -> CHOICE.matcher(line)
                        .replaceAll(choice -> Matcher.quoteReplacement(
                                pick(List.of(choice.group(1).split("\\|", -1)), random))))
                .map(CliQuoting::split)
                .toList();
    }

    private static String pick(List<String> options, Random random) {
        return options.get(random.nextInt(options.size()));
    }
}
