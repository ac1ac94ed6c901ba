package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.shell.Invocation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects the commands of one example, gives each its connection, and shares out the output below a line. */
final class ExampleBuilder {
    private final List<Example.Entry> entries = new ArrayList<>();
    private final Terminals terminals = new Terminals();
    /** Where the entries are whose replies the last line printed, and what the page shows of them. */
    private final List<Integer> printing = new ArrayList<>();

    private final List<String> output = new ArrayList<>();
    private Example.Notation notation = Example.Notation.CLI;
    private boolean paused;

    boolean isEmpty() {
        return entries.isEmpty();
    }

    /** Time passes before the next command. */
    void pause(boolean passes) {
        paused |= passes;
    }

    /** What is printed from here on is for the commands that come next. */
    void startLine(Example.Notation how) {
        List<List<String>> replies = printing.size() == 1 ? List.of(output) : CliOutput.split(output);
        if (replies.size() == printing.size()) {
            IntStream.range(0, printing.size()).forEach(i -> show(printing.get(i), replies.get(i), notation));
        } else if (!printing.isEmpty()) {
            show(printing.get(printing.size() - 1), output, Example.Notation.OTHER);
        }
        printing.clear();
        output.clear();
        notation = how;
    }

    void addTyped(int line, Prompt prompt, String command, @Nullable String flaw) {
        add(line, terminals.clientFor(prompt, command), prompt.database(), command, flaw);
        printing.add(entries.size() - 1);
    }

    void addRun(int line, Invocation run) {
        if (run.commands().isEmpty()) {
            reconnect(line);
            return;
        }
        String client = terminals.clientFor(run, line);
        for (String command : run.commands()) {
            if (Terminals.leaves(command) && run.commands().size() > 1) {
                break;
            }
            add(line, client, run.database(), command, run.flaw());
            if (run.output() != Invocation.Output.NOTHING) {
                printing.add(entries.size() - 1);
            }
        }
        notation = run.output() == Invocation.Output.OTHER_NOTATION ? Example.Notation.OTHER : notation;
    }

    /** redis-cli is left, or started again. */
    void reconnect(int line) {
        terminals.reconnect(line);
    }

    boolean hasOutput() {
        return !output.isEmpty();
    }

    void addOutput(String line) {
        output.add(line);
    }

    /** On a line with several commands, it is the last one's reply. */
    void addOutput(InlineReply reply) {
        printing.subList(0, Math.max(0, printing.size() - 1)).clear();
        output.addAll(reply.output());
        notation = notation == Example.Notation.OTHER ? notation : reply.notation();
    }

    Example build(String heading) {
        startLine(Example.Notation.CLI);
        return new Example(heading, List.copyOf(entries));
    }

    private void add(int line, String client, @Nullable String database, String command, @Nullable String flaw) {
        String select = flaw == null ? terminals.selectionFor(client, database, command) : null;
        if (select != null) {
            entries.add(new Example.Entry(0, client, select, List.of(), notation, false, null));
        }
        entries.add(new Example.Entry(line, client, command, List.of(), notation, paused, flaw));
        paused = false;
    }

    private void show(int index, List<String> lines, Example.Notation how) {
        entries.set(index, entries.get(index).showing(lines, how));
    }
}
