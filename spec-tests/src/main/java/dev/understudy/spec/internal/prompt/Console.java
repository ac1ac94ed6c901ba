package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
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
public final class Console implements AutoCloseable {
    private final Terminal terminal;

    Console(Terminal terminal) {
        this.terminal = terminal;
    }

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
                .completer(completer(session.catalog()))
                .option(LineReader.Option.CASE_INSENSITIVE, true)
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .build();
        out.println("Type commands. Tab completes, :help lists the rest, and Ctrl-D saves and leaves.");
        while (!session.isOver()) {
            try {
                out.flush();
                // A paste arrives as one entry.
                reader.readLine(session.prompt()).lines().forEach(line -> accept(line, session, out));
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

    private static void accept(String line, RecordSession session, PrintWriter out) {
        try {
            String refusal = session.accept(line);
            if (refusal != null) {
                out.println("not recorded: " + refusal);
            }
        } catch (CannotRunException e) {
            out.println(e.getMessage());
        }
    }

    /** Completes a command's name, then its subcommand or a word that an earlier command had, such as a key. */
    private static Completer completer(CommandCatalog catalog) {
        return (reader, line, candidates) -> {
            String parent = line.wordIndex() == 0 ? "" : line.words().get(0).toUpperCase(Locale.ROOT) + "|";
            Stream<String> names = catalog.all().stream()
                    .map(spec -> spec.name().toUpperCase(Locale.ROOT))
                    .filter(name -> line.wordIndex() < 2 && name.startsWith(parent))
                    .map(name -> name.substring(parent.length()))
                    .filter(name -> !name.contains("|"));
            Stream<String> others =
                    line.wordIndex() == 0 ? RecordSession.DIRECTIVES.stream() : earlierArguments(reader);
            Stream.concat(names, others).distinct().map(Candidate::new).forEach(candidates::add);
        };
    }

    private static Stream<String> earlierArguments(LineReader reader) {
        return StreamSupport.stream(reader.getHistory().spliterator(), false)
                .flatMap(entry -> Stream.of(entry.line().split("\\s+")).skip(1))
                .filter(word -> word.matches("[A-Za-z][^\"']*"));
    }
}
