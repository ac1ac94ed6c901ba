package dev.understudy.engine.internal;

import dev.understudy.resp.Reply;
import java.util.Objects;

/** Ends a command with an error reply. A command throws it before it has changed anything. */
public final class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Takes the whole reply, its code first: {@code ERR no such key}. */
    public CommandException(String reply) {
        super(reply, null, false, false);
    }

    public static CommandException syntax() {
        return new CommandException("ERR syntax error");
    }

    public static CommandException wrongType() {
        return new CommandException("WRONGTYPE Operation against a key holding the wrong kind of value");
    }

    public static CommandException noSuchKey() {
        return new CommandException("ERR no such key");
    }

    public static CommandException arity(String command) {
        return new CommandException("ERR wrong number of arguments for '" + command + "' command");
    }

    /** As Redis does, it drops the line breaks that an echoed argument leaves at the end. */
    public Reply.Err reply() {
        String text = Objects.requireNonNull(getMessage());
        int end = text.length();
        while (end > 0 && (text.charAt(end - 1) == '\r' || text.charAt(end - 1) == '\n')) {
            end--;
        }
        return new Reply.Err(text.substring(0, end));
    }
}
