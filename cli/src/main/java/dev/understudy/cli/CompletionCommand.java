package dev.understudy.cli;

import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code understudy completion} */
@Command(
        name = "completion",
        description = "Print a script that makes Tab complete commands and flags in Bash and Zsh.")
final class CompletionCommand extends Subcommand {
    private static final List<String> TARGETS = List.of("engine", "auto", "bundled", "container");

    @Override
    public Integer call() {
        CommandLine root = Understudy.commandLine();
        root.getSubcommands().values().forEach(command -> offerTargets(command.getCommandSpec()));
        out().print(AutoComplete.bash(root.getCommandName(), root));
        out().flush();
        return ExitStatus.AGREED;
    }

    private static void offerTargets(CommandSpec command) {
        for (OptionSpec option : List.copyOf(command.options())) {
            if (option.paramLabel().matches("T(\\|.*)?")) {
                command.remove(option)
                        .addOption(
                                option.toBuilder().completionCandidates(TARGETS).build());
            }
        }
    }
}
