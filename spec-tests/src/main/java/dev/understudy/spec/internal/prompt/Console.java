package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintWriter;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.terminal.spi.SystemStream;
import org.jline.terminal.spi.TerminalProvider;
import org.jspecify.annotations.Nullable;

/** The prompt at a terminal. Its history lasts for one session, so that nothing typed is left anywhere but the fixture. */
public record Console(Terminal terminal) implements AutoCloseable {

    /** The process's terminal, or null if its input comes from elsewhere. */
    public static @Nullable Console open() {
        try {
            if (!TerminalProvider.load("jni").isSystemStream(SystemStream.Input)) {
                return null;
            }
            // Signals are left to the JVM, so that they end us in order.
            return new Console(TerminalBuilder.builder()
                    .system(true)
                    .dumb(true)
                    .nativeSignals(false)
                    .build());
        } catch (IOException e) {
            throw new CannotRunException("cannot use the terminal: " + e.getMessage(), e);
        }
    }

    public void feed(RecordSession session, PrintWriter out) {
        LineReader reader = LineReaderBuilder.builder()
                .terminal(terminal)
                .parser(new DefaultParser().escapeChars(null))
                .completer(session.completion())
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .build();
        out.println("Type commands. Tab completes, :help lists the rest, and Ctrl-D saves and leaves.");
        while (!session.isOver()) {
            try {
                out.flush();
                // A paste arrives as one entry.
                Paste paste = new Paste(session);
                reader.readLine(session.prompt()).lines().forEach(line -> accept(line, paste, out));
            } catch (UserInterruptException e) {
                if (e.getPartialLine().isEmpty()) {
                    return;
                }
            } catch (EndOfFileException | IOError e) {
                return;
            }
        }
    }

    @Override
    public void close() {
        try {
            terminal.close();
        } catch (IOException e) {
            // It is gone, so there is nothing to restore.
        }
    }

    private static void accept(String line, Paste paste, PrintWriter out) {
        try {
            String refusal = paste.accept(line);
            if (refusal != null) {
                out.println("not recorded: " + refusal);
            }
        } catch (CannotRunException e) {
            out.println(e.getMessage());
        }
    }
}
