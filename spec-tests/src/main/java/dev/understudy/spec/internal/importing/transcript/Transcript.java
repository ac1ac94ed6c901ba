package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.importing.page.Block;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the examples in one block. In code, all the commands are one example. Elsewhere, prose ends one. */
public final class Transcript {
    private static final Pattern REMARK = Pattern.compile("(#|//|--)(\\s.*)?|#[A-Za-z#].*|(#|//)[=-]>.*");
    /** A bare number in a comment of its own may count the steps. */
    private static final Pattern REPLY_BELOW = Pattern.compile("\\s*+(?!(#|//) ?[\\d.]++$)(#|//|--|[=-]++>|[→⇒])");

    private static final Pattern PAUSE = Pattern.compile("(?i)\\b(wait(ing)?|after|later|sleep|elapsed?)\\b");
    private static final Pattern SYNTAX_HEADING = Pattern.compile("(?i)(command )?(syntax|synopsis|signature):?");
    private static final Pattern HEADING =
            Pattern.compile("(?!Terminal window|Copy)(?:\\d+\\. ([A-Z][^.]{2,70}):|([A-Z][^.]{2,70}?[\\w)])(?: #)?)");
    private static final Pattern CONTROL_FLOW = Pattern.compile("(?i)\\s*+(end|done|fi|else|})");
    private final Block block;
    private final BlockCursor lines;
    private final CommandLines commands;
    private final boolean code;
    /** Where a block has redis-cli's prompts, a line without one is output. */
    private final boolean prompted;

    private final boolean program;

    private final List<Example> examples = new ArrayList<>();
    private final ShellLines shell;
    private ExampleBuilder example = new ExampleBuilder();
    private String heading;
    private Place place = Place.PAGE;
    /** Where the last command was typed. */
    private enum Place {
        PAGE,
        PROMPT,
        SHELL
    }

    private Transcript(Block block, CommandLines commands) {
        this.block = block;
        this.commands = commands;
        this.code = block.kind() == Block.Kind.CODE;
        this.heading = block.heading();
        this.lines = new BlockCursor(block);
        boolean runsCli = lines.anyMatch(ShellPrompt::mentionsCli);
        this.prompted = lines.anyMatch(line -> promptOf(line) != null && !(runsCli && ShellPrompt.of(line) != null));
        this.program = code && !prompted && !runsCli && lines.anyMatch(CONTROL_FLOW.asMatchPredicate());
        this.shell = new ShellLines(lines, code, prompted);
    }

    public static List<Example> examplesOf(Block block, CommandLines commands) {
        Transcript transcript = new Transcript(block, commands);
        while (transcript.lines.hasNext()) {
            transcript.read(transcript.lines.next());
        }
        transcript.endExample();
        return transcript.examples;
    }

    private void read(Block.Line line) {
        String text = line.text().strip();
        if (text.isEmpty()) {
            return;
        }
        Prompt prompt = promptOf(text);
        ShellPrompt shellLine =
                prompt != null && text.startsWith("$ ") ? null : shell.lineAt(-1, place == Place.PROMPT);
        if (shellLine != null) {
            place = Place.SHELL;
            readInline(shell.read(line, shellLine, example));
        } else if (prompt != null && !isIdle(prompt)) {
            place = Place.PROMPT;
            add(line, prompt);
        } else if (prompt != null || REMARK.matcher(text).matches()) {
            readRemark(line.text());
        } else if (isBareCommand(commandIn(text))) {
            addBare(line, text);
        } else if (!shell.isBanner(text) && !readReplyBelow(text)) {
            readOutputOrProse(line);
        }
    }

    private void readOutputOrProse(Block.Line line) {
        String text = line.text().strip();
        if (code || continuesOutput(text)) {
            example.addOutput(line.text());
            example.pause(!CliOutput.looksLikeReply(text) && PAUSE.matcher(text).find());
            return;
        }
        endExample();
        example.pause(PAUSE.matcher(text).find());
        Matcher title = HEADING.matcher(text);
        if (block.heading().isEmpty() && title.matches()) {
            heading = title.group(title.group(1) == null ? 2 : 1);
        } else if (block.heading().isEmpty() && SYNTAX_HEADING.matcher(heading).matches() && text.endsWith(":")) {
            heading = "";
        }
    }

    private void readRemark(String text) {
        String inside = text.replaceFirst("^\\s*+(#|//|--)", "");
        if (example.hasOutput() && REMARK.matcher(lines.peek(-2)).matches() && CliOutput.continuesList(inside)) {
            example.addOutput(inside.replaceFirst("^ ", ""));
        } else if (!readReplyBelow(text)) {
            example.pause(PAUSE.matcher(text).find());
        }
    }

    /** Right below a command, an arrow or a comment may give its reply. */
    private boolean readReplyBelow(String text) {
        InlineReply reply = example.isEmpty()
                        || example.hasOutput()
                        || lines.peek(-2).isEmpty()
                        || !REPLY_BELOW.matcher(text).lookingAt()
                ? null
                : InlineReply.of(text);
        if (reply != null) {
            example.addOutput(reply);
        }
        return reply != null;
    }

    /** Some pages put a shell's "$" before a Redis command. Outside code, a bare ">" is more often a quotation. */
    private @Nullable Prompt promptOf(String text) {
        Prompt prompt = Prompt.of(text);
        if (prompt == null && text.matches("\\$ [A-Z]{3,}+\\b.*") && commands.isKnown(text.substring(2))) {
            return new Prompt("", null, text.substring(2));
        } else if (prompt == null || code) {
            return prompt;
        }
        String command = commandIn(prompt.command());
        boolean genuine = prompt.label().isEmpty()
                ? commands.isCommandInText(command, true)
                : commands.isKnown(command)
                        || commands.isCommandInCode(command)
                        || Terminals.leaves(command)
                        || prompt.label().matches(".*:\\d++");
        return genuine ? prompt : null;
    }

    private static boolean isIdle(Prompt prompt) {
        return prompt.command().matches("|\\.\\.\\.|\\^[CD]|clear")
                || REMARK.matcher(prompt.command()).matches();
    }

    private boolean isBareCommand(String text) {
        if (place == Place.SHELL
                && !shell.openedPrompt()
                && (code || !lines.peek(-2).isEmpty())) {
            return false;
        } else if (code) {
            return !prompted && commands.isCommandInCode(text) && (!program || commands.isKnown(text));
        }
        return block.kind() == Block.Kind.TEXT
                && !(place == Place.PROMPT && !example.hasOutput())
                && commands.isCommandInText(text, isInCompany());
    }

    private void addBare(Block.Line line, String text) {
        boolean syntax =
                SYNTAX_HEADING.matcher(heading).matches() || CommandLines.isSyntax(commandIn(text), !isInCompany());
        if (!syntax || !example.isEmpty()) {
            add(line, new Prompt("", null, text));
        } else if (code && CommandLines.isSyntax(lines.peek(0), false)) {
            lines.skip(1); // A long summary goes on.
        }
    }

    /** Whether the line just read has a command before it in its example, or right after it. */
    private boolean isInCompany() {
        return (!example.isEmpty() && (code || !lines.peek(-2).isEmpty()))
                || commands.isCommandInText(commandIn(lines.peek(0)), false);
    }

    private void add(Block.Line line, Prompt prompt) {
        example.startLine(Example.Notation.CLI);
        String typed = lines.plain(prompt.command());
        // Where the reply is on the next line, this is what redis-cli was given, arrows and semicolons included.
        boolean replied = lines.isReplyNext();
        boolean cancelled = typed.endsWith("^C") && !replied;
        String first = replied
                ? CommandText.withoutComment(typed.replaceFirst("\\^C$", ""))
                : InlineReply.beforeArrow(CommandText.withoutComment(typed));
        String text = Continuations.whole(first, lines, next -> promptOf(next) != null)
                + (place == Place.PROMPT ? Continuations.wrapped(line, lines) : "");
        if (Terminals.leaves(text) && !replied) {
            example.reconnect(line.number());
            return;
        }
        String remark = typed.substring(first.length());
        example.pause(PAUSE.matcher(remark).find());
        for (String command : replied ? List.of(text) : commands.betweenSemicolons(text)) {
            String flaw = cancelled
                    ? "was cancelled with Ctrl-C"
                    : program ? "is part of a program or of pseudocode" : flawOf(command);
            example.addTyped(line.number(), prompt, command, flaw);
        }
        readInline(remark);
    }

    private void readInline(String remark) {
        InlineReply reply = lines.isReplyNext() ? null : InlineReply.of(remark);
        if (reply != null) {
            example.addOutput(reply);
        }
    }

    private @Nullable String flawOf(String text) {
        try {
            if (CliQuoting.split(text).length == 0) {
                return "is empty";
            }
        } catch (IllegalArgumentException e) {
            return "cannot be read: " + e.getMessage();
        }
        if (text.contains("\ufffd")) {
            return "has a character that was lost when the page was saved";
        }
        boolean summary =
                CommandLines.hasPlaceholder(text) || (place != Place.PROMPT && CommandLines.isSyntax(text, false));
        return summary ? "has a placeholder" : null;
    }

    private boolean continuesOutput(String text) {
        boolean adjoins = !lines.peek(-2).isEmpty();
        if (place == Place.SHELL && adjoins) {
            // A shell's programs print anything, so only a sentence ends it.
            return CliOutput.looksLikeReply(text) || !CommandLines.readsAsProse(text);
        } else if (example.isEmpty()) {
            return false;
        }
        return example.hasOutput()
                ? CliOutput.continuesList(text)
                : CliOutput.looksLikeReply(text) || (place == Place.PROMPT && adjoins && !text.contains(" "));
    }

    private void endExample() {
        if (!example.isEmpty()) {
            examples.add(example.build(heading));
            example = new ExampleBuilder();
        }
        place = Place.PAGE;
    }

    private static String commandIn(String text) {
        return CommandText.withoutSemicolon(InlineReply.beforeArrow(CommandText.clean(text)));
    }
}
