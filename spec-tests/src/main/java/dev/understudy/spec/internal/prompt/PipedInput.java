package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.importing.page.Typography;
import dev.understudy.spec.internal.importing.transcript.Terminals;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Commands that come from no terminal: one on a line, after prompts, or as MONITOR prints them. */
public final class PipedInput {
    private static final String NAME = "standard input";
    private static final int MAX_LINES = 10_000;
    private static final Pattern MONITORED =
            Pattern.compile("\\+?\\d+\\.\\d+ \\[(?<database>\\d+) (?<source>\\S+)] (?<command>\".*)");

    private final List<String> lines;
    private Terminals terminals = new Terminals();

    /** Reads all of the input, so that a fault in it is found before anything is written. */
    public PipedInput(InputStream in) {
        try {
            lines = FixtureReader.textOf(NAME, in).lines().toList();
        } catch (IOException e) {
            throw new CannotRunException("cannot read " + NAME + ": " + e.getMessage(), e);
        }
        if (lines.size() > MAX_LINES) {
            throw new CannotRunException(NAME + " has " + lines.size() + " lines, and the limit is " + MAX_LINES);
        }
    }

    public void feed(RecordSession session, PrintWriter out) {
        session.echoCommands();
        Paste paste = new Paste(session);
        for (int i = 0; i < lines.size() && !session.isOver(); i++) {
            String refusal = feed(Typography.withPlainSpaces(lines.get(i)).strip(), session, paste);
            if (refusal != null) {
                out.println("skipped line " + (i + 1) + ": " + refusal);
            }
        }
        if (!session.hasRecorded()) {
            throw new CannotRunException(NAME + " holds no command that can be recorded");
        }
    }

    private @Nullable String feed(String line, RecordSession session, Paste paste) {
        Matcher monitored = MONITORED.matcher(line);
        if (!monitored.matches()) {
            if (line.toLowerCase(Locale.ROOT).startsWith(":case")) {
                terminals = new Terminals();
            }
            // MONITOR's own reply comes first.
            return line.matches("\\+?OK") ? null : paste.accept(line);
        }
        if (monitored.group("source").equals("lua")) {
            return "a script ran this, and will again";
        }
        String command;
        try {
            command = CliQuoting.join(CliQuoting.split(monitored.group("command")));
        } catch (IllegalArgumentException e) {
            return e.getMessage();
        }
        if (command.equalsIgnoreCase("quit")) {
            return "one of the clients left";
        }
        String client = terminals.clientFor(monitored.group("source"));
        String select = terminals.selectionFor(client, monitored.group("database"), command);
        String refusal = select == null ? null : session.run(client, select);
        return refusal == null ? session.run(client, command) : refusal;
    }
}
