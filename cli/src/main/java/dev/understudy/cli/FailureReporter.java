package dev.understudy.cli;

import dev.understudy.proxy.internal.CannotRunException;
import picocli.CommandLine;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.ParseResult;

/** Prints why a command could not run. Only a bug of ours earns a stack trace. */
final class FailureReporter implements IExecutionExceptionHandler {
    @Override
    public int handleExecutionException(Exception failure, CommandLine command, ParseResult parsed) {
        if (failure instanceof CannotRunException) {
            command.getErr().println("understudy: " + failure.getMessage());
        } else {
            failure.printStackTrace(command.getErr());
        }
        command.getErr().flush();
        return ExitStatus.COULD_NOT_RUN;
    }
}
