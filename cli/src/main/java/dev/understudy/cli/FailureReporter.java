package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Prints why a command could not run. Only a bug of ours earns a stack trace. */
final class FailureReporter implements IExecutionExceptionHandler, IParameterExceptionHandler {
    @Override
    public int handleParseException(ParameterException failure, String[] args) {
        CommandLine command = failure.getCommandLine();
        PrintWriter err = command.getErr();
        err.println(describe(failure));
        if (failure instanceof UnmatchedArgumentException unmatched
                && unmatched.getUnmatched().stream().findFirst().orElse("").startsWith("@")) {
            err.println("@FILE reads flags from a file, and there is no such file.");
        }
        UnmatchedArgumentException.printSuggestions(failure, err);
        if (command.getParent() == null) {
            command.usage(err);
        } else {
            err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        }
        err.flush();
        return ExitStatus.COULD_NOT_RUN;
    }

    @Override
    public int handleExecutionException(Exception failure, CommandLine command, ParseResult parsed) {
        if (failure instanceof CannotRunException) {
            command.getErr().println(describe(failure));
        } else {
            failure.printStackTrace(command.getErr());
        }
        command.getErr().flush();
        return ExitStatus.COULD_NOT_RUN;
    }

    /** A URI after a misspelt option is quoted back as an unknown argument or a missing file, and CI logs keep it. */
    private static String describe(Exception failure) {
        return "understudy: "
                + String.valueOf(failure.getMessage())
                        .replaceAll("(?i)([?&]pass(?:word)?=)\\S*?(?=[':,]*(?:\\s|$))", "$1***")
                        .replaceAll("(?i)((?:redis|valkey|unix)[\\w+]*:/+)\\S*@", "$1***@")
                        .replaceAll("(?<![^\\s'=])[\\w.-]*:[^\\s/]+@(?=\\S)", "***@");
    }
}
