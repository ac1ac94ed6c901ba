package dev.understudy.cli;

import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.generated.RunPlan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that choose the cases of a {@code check}. */
final class CaseSelection {
    @Parameters(paramLabel = "PATH", description = "Fixture files or folders. Default: the suite packed in the jar.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = "--command",
            paramLabel = "NAME",
            split = ",",
            description = "Only the cases that run one of these commands.")
    private List<String> commands = new ArrayList<>();

    @Option(names = "--name", paramLabel = "TEXT", description = "Only the cases whose name holds this text.")
    private String name = "";

    @Option(
            names = "--exclude",
            paramLabel = "WHAT",
            description =
                    "Skip the cases that run this command, hold the step at this file:line, or have this text in their file or name. Repeat it for several.")
    private List<String> exclusions = new ArrayList<>();

    @Option(names = "--only-supported", description = "Skip the cases that need a command which the target lacks.")
    private boolean onlySupported;

    boolean isPacked() {
        return paths.isEmpty();
    }

    boolean onlySupported() {
        return onlySupported;
    }

    /** All the cases that the filters choose from. */
    RunPlan read() {
        return (isPacked() ? RunPlan.packed() : RunPlan.read(paths)).requireMeant(exclusions);
    }

    RunPlan filter(RunPlan all) {
        return all.filter(commands, name);
    }

    List<RunPlan.Item> items(RunPlan filtered) {
        return filtered.itemsExcluding(exclusions);
    }

    /** What makes the run other than the whole packed suite, much as it was typed. */
    List<String> describe() {
        return Stream.of(
                        paths.stream().map(Path::toString),
                        commands.isEmpty()
                                ? Stream.<String>empty()
                                : Stream.of("--command " + String.join(",", commands)),
                        name.isEmpty() ? Stream.<String>empty() : Stream.of("--name '" + name + "'"),
                        exclusions.stream().map(text -> "--exclude '" + text + "'"),
                        onlySupported ? Stream.of("--only-supported") : Stream.<String>empty())
                .flatMap(words -> words)
                .map(Printable::of)
                .toList();
    }
}
