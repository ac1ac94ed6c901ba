package dev.understudy.spec.internal.generated;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The cases that a run goes through: those of some fixtures and, with the packed ones, the generated cases. */
public record RunPlan(Suite fixtures, List<GeneratedCase> generated) {

    private static final Pattern PLACE = Pattern.compile("(?:\\.?/)?(.+\\.ya?ml):(\\d{1,9})");

    /**
     * One case, of either kind.
     *
     * @param lines where it and its steps begin
     * @param commands those that it runs, in lower case
     */
    public record Item(
            String file,
            String name,
            List<Integer> lines,
            Supplier<Set<String>> commands,
            Function<Runner, CaseResult> run) {
        /**
         * Whether a user means this case by this text: a command that it runs, {@code file:line} for the line of one of its
         * steps, or else any part of {@code file: name}.
         */
        boolean isMeantBy(String text) {
            String wanted = text.strip().toLowerCase(Locale.ROOT);
            Matcher place = PLACE.matcher(wanted);
            if (place.matches()) {
                return ("/" + file.toLowerCase(Locale.ROOT)).endsWith("/" + place.group(1))
                        && lines.contains(Integer.valueOf(place.group(2)));
            }
            return Traits.named(wanted).name().equals(wanted)
                    ? commands.get().contains(wanted)
                    : (file + ": " + name).toLowerCase(Locale.ROOT).contains(wanted);
        }

        Item excluded() {
            return new Item(file, name, lines, commands, runner -> runner.skip(file, lines.get(0), name, "excluded"));
        }
    }

    public static RunPlan packed() {
        Suite fixtures = Suite.packed();
        return new RunPlan(fixtures, GeneratedCases.all(fixtures));
    }

    public static RunPlan read(List<Path> paths) {
        return new RunPlan(Suite.read(paths), List.of());
    }

    /** The cases that are about one of these commands and have this text in their name. Either may be empty. */
    public RunPlan filter(List<String> commands, String text) {
        return new RunPlan(
                fixtures.filter(commands, text),
                generated.stream()
                        .filter(each -> each.name().toLowerCase(Locale.ROOT).contains(text.toLowerCase(Locale.ROOT)))
                        .filter(each -> commands.isEmpty()
                                || commands.stream()
                                        .anyMatch(
                                                command -> each.commands().contains(command.toLowerCase(Locale.ROOT))))
                        .toList());
    }

    /** Refuses a plan that could pass without checking what it seems to. */
    public RunPlan requireComplete() {
        if (generated.isEmpty() || fixtures.caseCount() > 0) {
            fixtures.requireComplete();
        }
        return this;
    }

    /** Refuses an exclusion that means none of the cases, since it is likely mistyped. */
    public RunPlan requireMeant(List<String> exclusions) {
        List<Item> items = items();
        Suite.refuse(exclusions.stream()
                .filter(text -> text.isBlank() || items.stream().noneMatch(item -> item.isMeantBy(text)))
                .map(text -> "--exclude '" + text
                        + "' matches no case; give a command, a file, file:line of a step, or part of a name")
                .toList());
        return this;
    }

    /** The cases, of which those that an exclusion means are skipped. */
    public List<Item> itemsExcluding(List<String> exclusions) {
        return items().stream()
                .map(item -> exclusions.stream().anyMatch(item::isMeantBy) ? item.excluded() : item)
                .toList();
    }

    public Map<String, Set<String>> namesByFile() {
        return items().stream()
                .collect(Collectors.groupingBy(
                        Item::file, Collectors.mapping(item -> Printable.of(item.name()), Collectors.toSet())));
    }

    public List<Item> items() {
        Stream<Item> written = fixtures.files().stream()
                .flatMap(file -> file.chosen().stream()
                        .map(each -> new Item(
                                file.name(),
                                each.name(),
                                Stream.concat(
                                                Stream.of(each.line()),
                                                each.steps().stream().map(Step::line))
                                        .toList(),
                                () -> new CaseSteps(List.of(), each.steps()).commandNames(),
                                runner -> runner.run(file, each))));
        return Stream.concat(
                        written,
                        generated.stream()
                                .map(each -> new Item(
                                        each.file(),
                                        each.name(),
                                        List.of(0),
                                        each::commands,
                                        runner -> runner.run(each))))
                .toList();
    }
}
