package dev.understudy.spec.internal.generated;

import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** The cases that a run goes through: those of some fixtures and, with the packed ones, the generated cases. */
public record RunPlan(Suite fixtures, List<GeneratedCase> generated) {

    /** One case, of either kind. */
    public record Item(String file, String name, Function<Runner, CaseResult> run) {}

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

    public List<Item> items() {
        Stream<Item> written = fixtures.files().stream()
                .flatMap(file -> file.chosen().stream()
                        .map(each -> new Item(file.name(), each.name(), runner -> runner.run(file, each))));
        return Stream.concat(
                        written,
                        generated.stream().map(each -> new Item(each.file(), each.name(), runner -> runner.run(each))))
                .toList();
    }
}
