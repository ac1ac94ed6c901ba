package dev.understudy.spec.internal.importing;

import dev.understudy.resp.internal.CliQuoting;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the examples in one block. In code, all the commands are one example. Elsewhere, prose ends one. */
final class Transcript {
    private static final Pattern REMARK = Pattern.compile("(#|//|--)(\\s.*)?|#[A-Za-z#].*");
    private static final Pattern PAUSE = Pattern.compile("(?i)\\b(wait(ing)?|after|later|sleep|elapsed?)\\b");
    private static final Pattern SYNTAX_HEADING = Pattern.compile("(?i)(command )?(syntax|synopsis|signature):?");
    private static final Pattern HEADING =
            Pattern.compile("(?!Terminal window|Copy)(?:\\d+\\. ([A-Z][^.]{2,70}):|([A-Z][^.]{2,70}?[\\w)])(?: #)?)");
    private static final Pattern CONTROL_FLOW = Pattern.compile("(?i)\\s*(end|done|fi|else|})");
    private static final int MAX_LINES_OF_COMMAND = 200;

    private final Block block;
    private final CommandLines commands;
    private final boolean code;
    /** Where a block has prompts, a line without one is output. */
    private final boolean prompted;

    private final boolean program;

    private final List<Example> examples = new ArrayList<>();
    private final Terminals terminals = new Terminals();
    private List<Example.Entry> entries = new ArrayList<>();
    private String heading;
    private boolean paused;
    private boolean entriesPrompted;
    private int next;

    private Transcript(Block block, CommandLines commands) {
        this.block = block;
        this.commands = commands;
        this.code = block.kind() == Block.Kind.CODE;
        this.heading = block.heading();
        this.prompted = block.lines().stream().anyMatch(line -> promptOf(line.text()) != null);
        this.program = code
                && !prompted
                && block.lines().stream()
                        .anyMatch(line -> CONTROL_FLOW.matcher(line.text()).matches());
    }

    static List<Example> examplesOf(Block block, CommandLines commands) {
        Transcript transcript = new Transcript(block, commands);
        while (transcript.next < block.lines().size()) {
            transcript.read(block.lines().get(transcript.next++));
        }
        transcript.endExample();
        return transcript.examples;
    }

    private void read(Block.Line line) {
        String text = line.text().strip();
        Prompt prompt = promptOf(text);
        if (text.isEmpty()) {
            return;
        } else if (REMARK.matcher(text).matches() || (prompt != null && isIdle(prompt))) {
            paused |= PAUSE.matcher(text).find();
        } else if (prompt != null) {
            entriesPrompted = true;
            add(line, prompt);
        } else if (isBareCommand(CommandText.clean(text))) {
            addBare(line, text);
        } else if (!entries.isEmpty() && (code || continuesOutput(text))) {
            lastOutput().add(line.text());
            paused |= !CliOutput.looksLikeReply(text) && PAUSE.matcher(text).find();
        } else {
            readProse(text);
        }
    }

    /** Outside code, a bare {@code >} is more often a quotation. */
    private @Nullable Prompt promptOf(String text) {
        Prompt prompt = Prompt.of(text);
        if (prompt == null || code) {
            return prompt;
        }
        String command = CommandText.clean(prompt.command());
        boolean genuine = prompt.label().isEmpty()
                ? commands.isCommandInText(command, true)
                : commands.isKnown(command)
                        || commands.isCommandInCode(command)
                        || prompt.label().matches(".*:\\d+");
        return genuine ? prompt : null;
    }

    private static boolean isIdle(Prompt prompt) {
        return prompt.command().isEmpty()
                || prompt.command().equals("...")
                || REMARK.matcher(prompt.command()).matches();
    }

    private boolean isBareCommand(String text) {
        if (code) {
            return !prompted && commands.isCommandInCode(text) && (!program || commands.isKnown(text));
        }
        return block.kind() == Block.Kind.TEXT
                && !(entriesPrompted && lastOutput().isEmpty())
                && commands.isCommandInText(text, isInCompany());
    }

    private void addBare(Block.Line line, String text) {
        boolean syntax = SYNTAX_HEADING.matcher(heading).matches()
                || CommandLines.isSyntax(CommandText.clean(text), !isInCompany());
        if (!syntax || !entries.isEmpty()) {
            add(line, new Prompt("", null, text));
        } else if (code && CommandLines.isSyntax(peek(0), false)) {
            next++; // A long summary goes on.
        }
    }

    /** Whether the line just read has a command before it in its example, or right after it. */
    private boolean isInCompany() {
        return (!entries.isEmpty() && (code || !peek(-2).isEmpty()))
                || commands.isCommandInText(CommandText.clean(peek(0)), false);
    }

    private void add(Block.Line line, Prompt prompt) {
        String text = whole(prompt.command());
        String flaw = program ? "is part of a program or of pseudocode" : flawOf(text, entriesPrompted);
        paused |= PAUSE.matcher(prompt.command().replace(text, "")).find();
        String client = terminals.clientFor(prompt, text);
        String select = terminals.selectionFor(client, prompt.database(), text);
        if (select != null) {
            entries.add(new Example.Entry(0, client, select, List.of(), false, null));
        }
        entries.add(new Example.Entry(line.number(), client, text, new ArrayList<>(), paused, flaw));
        paused = false;
    }

    /** A command goes on after a backslash, and for as long as a quote is open, if it is ever closed. */
    private String whole(String first) {
        String text = CommandText.clean(first);
        int taken = 0;
        while (isUnfinished(text)) {
            if (next + taken == block.lines().size()
                    || taken == MAX_LINES_OF_COMMAND
                    || promptOf(peek(taken)) != null) {
                return CommandText.clean(first);
            }
            String more = peek(taken++);
            if (!text.endsWith("\\")) {
                text += "\n" + more;
            } else {
                // Where a page wraps a string in the middle of an escape, the backslash belongs to the escape.
                text = more.matches("x\\p{XDigit}{2}.*") ? text + more : text.substring(0, text.length() - 1) + more;
            }
            text = CommandText.withoutComment(text);
        }
        next += taken;
        return text;
    }

    private static boolean isUnfinished(String text) {
        return text.endsWith("\\") || CommandText.endsInsideQuotes(text);
    }

    private static @Nullable String flawOf(String text, boolean prompted) {
        try {
            if (CliQuoting.split(text).length == 0) {
                return "is empty";
            }
        } catch (IllegalArgumentException e) {
            return "cannot be read: " + e.getMessage();
        }
        boolean summary = CommandLines.hasPlaceholder(text) || (!prompted && CommandLines.isSyntax(text, false));
        return summary ? "has a placeholder" : null;
    }

    private boolean continuesOutput(String text) {
        return lastOutput().isEmpty()
                ? CliOutput.looksLikeReply(text) || (entriesPrompted && !peek(-2).isEmpty() && !text.contains(" "))
                : CliOutput.continuesList(text);
    }

    private void readProse(String text) {
        endExample();
        paused |= PAUSE.matcher(text).find();
        Matcher title = HEADING.matcher(text);
        if (block.heading().isEmpty() && title.matches()) {
            heading = title.group(title.group(1) == null ? 2 : 1);
        } else if (block.heading().isEmpty() && SYNTAX_HEADING.matcher(heading).matches() && text.endsWith(":")) {
            heading = "";
        }
    }

    private void endExample() {
        if (!entries.isEmpty()) {
            examples.add(new Example(heading, entries));
            entries = new ArrayList<>();
        }
        entriesPrompted = false;
        terminals.reset();
    }

    private List<String> lastOutput() {
        return entries.get(entries.size() - 1).output();
    }

    /** The line so far from the next one, or nothing beyond the block's ends. */
    private String peek(int offset) {
        int index = next + offset;
        return index < 0 || index >= block.lines().size()
                ? ""
                : block.lines().get(index).text().strip();
    }
}
