package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.importing.page.Block;
import dev.understudy.spec.internal.importing.page.Typography;
import dev.understudy.spec.internal.importing.shell.ShellSession;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the examples in one block. In code, all the commands are one example. Elsewhere, prose ends one. */
public final class Transcript {
    private static final Pattern REMARK = Pattern.compile("(#|//|--)(\\s.*)?|#[A-Za-z#].*|(#|//)[=-]>.*");
    private static final Pattern PAUSE = Pattern.compile("(?i)\\b(wait(ing)?|after|later|sleep|elapsed?)\\b");
    private static final Pattern SYNTAX_HEADING = Pattern.compile("(?i)(command )?(syntax|synopsis|signature):?");
    private static final Pattern HEADING =
            Pattern.compile("(?!Terminal window|Copy)(?:\\d+\\. ([A-Z][^.]{2,70}):|([A-Z][^.]{2,70}?[\\w)])(?: #)?)");
    private static final Pattern CONTROL_FLOW = Pattern.compile("(?i)\\s*+(end|done|fi|else|})");
    /** The upper line of a prompt that has two. */
    private static final Pattern BANNER =
            Pattern.compile("[┌╭~/#]|(\\(\\S+\\) )?\\[?[\\w.-]++@[\\w.-]|\\S++ (on|in|via) ");
    /** A clock at the right margin, where zsh and fish can have a second prompt. */
    private static final Pattern RIGHT_PROMPT = Pattern.compile("(?<=\\S) {6,}+[^\"']{0,40}\\d:\\d\\d[^\"']{0,9}$");

    private static final int MAX_LINES_OF_COMMAND = 200;
    private static final int MIN_WRAPPED_LINE = 50;

    private final Block block;
    private final CommandLines commands;
    private final boolean code;
    /** Where a block has redis-cli's prompts, a line without one is output. */
    private final boolean prompted;

    private final boolean runsCli;
    /** Where other lines run redis-cli, one that does so after a "#" is commented out, and not root's. */
    private final boolean hashIsComment;
    /** A reply that holds typographic quotes shows that they were really typed. */
    private final boolean typedAsShown;

    private final boolean program;

    private final List<Example> examples = new ArrayList<>();
    private final ShellSession shell = new ShellSession();
    private ExampleBuilder example = new ExampleBuilder();
    private String heading;
    private Place place = Place.PAGE;
    /** Whether the last shell line started redis-cli without a command. */
    private boolean opensPrompt;

    private int next;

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
        List<String> lines =
                block.lines().stream().map(line -> line.text().strip()).toList();
        this.runsCli = lines.stream().anyMatch(ShellPrompt::mentionsCli);
        this.prompted =
                lines.stream().anyMatch(line -> promptOf(line) != null && !(runsCli && ShellPrompt.of(line) != null));
        this.hashIsComment = lines.stream()
                .anyMatch(
                        line -> !line.startsWith("#") && ShellPrompt.mentionsCli(line) && ShellPrompt.of(line) != null);
        this.typedAsShown = lines.stream().anyMatch(line -> line.contains("\\xe2\\x80"));
        this.program = code && !prompted && !runsCli && lines.stream().anyMatch(CONTROL_FLOW.asMatchPredicate());
    }

    public static List<Example> examplesOf(Block block, CommandLines commands) {
        Transcript transcript = new Transcript(block, commands);
        while (transcript.next < block.lines().size()) {
            transcript.read(block.lines().get(transcript.next++));
        }
        transcript.endExample();
        return transcript.examples;
    }

    private void read(Block.Line line) {
        String text = line.text().strip();
        if (text.isEmpty()) {
            return;
        }
        ShellPrompt shellLine = shellLineAt(-1);
        Prompt prompt = promptOf(text);
        if (shellLine != null) {
            readShell(line, shellLine);
        } else if (prompt != null && !isIdle(prompt)) {
            place = Place.PROMPT;
            add(line, prompt);
        } else if (prompt != null || REMARK.matcher(text).matches()) {
            readRemark(line.text());
        } else if (isBareCommand(commandIn(text))) {
            addBare(line, text);
        } else if (!isBanner(text) && !readReplyBelow(text)) {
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
        if (example.hasOutput() && REMARK.matcher(peek(-2)).matches() && CliOutput.continuesList(inside)) {
            example.addOutput(inside.replaceFirst("^ ", ""));
        } else if (!readReplyBelow(text)) {
            example.pause(PAUSE.matcher(text).find());
        }
    }

    /** Right below a command, an arrow or a comment may give its reply. A bare number there may count the steps. */
    private boolean readReplyBelow(String text) {
        InlineReply reply = example.isEmpty()
                        || example.hasOutput()
                        || peek(-2).isEmpty()
                        || text.strip().matches(">.*|(#|//) ?[\\d.]++")
                ? null
                : InlineReply.of(text);
        if (reply != null) {
            example.addOutput(reply);
        }
        return reply != null;
    }

    /** Outside code, a bare {@code >} is more often a quotation. */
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

    private @Nullable ShellPrompt shellLineAt(int offset) {
        String text = peek(offset);
        ShellPrompt line = runsCli || prompted ? ShellPrompt.of(text) : null;
        if (line == null) {
            boolean unprompted = code && !prompted && ShellPrompt.mentionsCli(text) && text.matches("[a-z(].*[|;&(].*");
            return unprompted && Prompt.of(text) == null ? new ShellPrompt("", text) : null;
        } else if (line.prompt().equals("$") && promptOf(text) != null) {
            return null;
        }
        boolean replied = CliOutput.looksLikeReply(peek(offset + 1));
        if (line.prompt().isEmpty()
                && !ShellPrompt.mentionsCli(text)
                && (!runsCli || place == Place.PROMPT || opensPrompt)) {
            return null;
        } else if (line.prompt().matches("(#|//).*") && !(line.prompt().equals("#") && (replied || !hashIsComment))) {
            return null;
        }
        boolean doubtful =
                line.prompt().matches("#|>|.*[:\\]]") || (line.prompt().isEmpty() && !code);
        return doubtful && !replied && !text.contains("; do") && CommandLines.readsAsProse(commandIn(line.command()))
                ? null
                : line;
    }

    private void readShell(Block.Line line, ShellPrompt typed) {
        String command = plain(RIGHT_PROMPT.matcher(typed.command()).replaceFirst(""));
        example.startLine(Example.Notation.CLI_OR_RAW);
        place = Place.SHELL;
        if (command.endsWith("^C") && !CliOutput.looksLikeReply(peek(0))) {
            return;
        }
        ShellSession.Effect effect =
                shell.read(command, typed.shell(), offset -> continuation(typed, line.indent(), offset));
        next += effect.linesTaken();
        opensPrompt = false;
        for (ShellSession.Run run : effect.runs()) {
            example.pause(run.afterSleep());
            example.addRun(line.number(), run.invocation());
            opensPrompt = run.invocation().commands().isEmpty();
        }
        example.pause(shell.takeSleep());
        readInline(effect.remark());
    }

    /** A further line of a shell's command, without the page's margin; or null where the next command starts. */
    private @Nullable String continuation(ShellPrompt typed, int margin, int offset) {
        if (next + offset >= block.lines().size()) {
            return null;
        }
        Block.Line line = block.lines().get(next + offset);
        ShellPrompt other =
                typed.prompt().isEmpty() || ShellPrompt.isSecondary(line.text()) ? null : ShellPrompt.of(peek(offset));
        return other != null && other.prompt().equals(typed.prompt())
                ? null
                : plain(typed.continuedBy(line.text().substring(Math.min(margin, line.indent()))));
    }

    private boolean isBanner(String text) {
        ShellPrompt below = shellLineAt(0);
        return below != null
                && !below.prompt().isEmpty()
                && !CliOutput.looksLikeReply(text)
                && BANNER.matcher(text).lookingAt()
                && below.prompt().length() <= "╰─ ❯".length();
    }

    private boolean isBareCommand(String text) {
        if (place == Place.SHELL && !opensPrompt && (code || !peek(-2).isEmpty())) {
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
        } else if (code && CommandLines.isSyntax(peek(0), false)) {
            next++; // A long summary goes on.
        }
    }

    /** Whether the line just read has a command before it in its example, or right after it. */
    private boolean isInCompany() {
        return (!example.isEmpty() && (code || !peek(-2).isEmpty()))
                || commands.isCommandInText(commandIn(peek(0)), false);
    }

    private void add(Block.Line line, Prompt prompt) {
        example.startLine(Example.Notation.CLI);
        String typed = plain(prompt.command());
        // Where the reply is on the next line, this is what redis-cli was given, arrows and semicolons included.
        boolean replied = CliOutput.looksLikeReply(peek(0));
        boolean cancelled = typed.endsWith("^C") && !replied;
        String first =
                CommandText.withoutComment(replied ? typed.replaceFirst("\\^C$", "") : InlineReply.beforeArrow(typed));
        String text = whole(first) + wrapped(line);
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
        InlineReply reply = CliOutput.looksLikeReply(peek(0)) ? null : InlineReply.of(remark);
        if (reply != null) {
            example.addOutput(reply);
        }
    }

    /** A command goes on after a backslash, and for as long as a quote is open, if it is ever closed. */
    private String whole(String first) {
        StringBuilder text = new StringBuilder(first);
        String quote = CommandText.openQuote(first);
        int taken = 0;
        for (boolean escaped = first.endsWith("\\"); escaped || !quote.isEmpty(); taken++) {
            if (next + taken == block.lines().size()
                    || taken == MAX_LINES_OF_COMMAND
                    || promptOf(peek(taken)) != null) {
                return first;
            }
            String more = CommandText.withoutComment((quote.isEmpty() ? "  " : quote) + peek(taken))
                    .substring(quote.length());
            // Where a page wraps a string in the middle of an escape, the backslash belongs to the escape.
            if (escaped && !more.matches("x\\p{XDigit}{2}.*")) {
                text.setLength(text.length() - 1);
            }
            text.append(escaped ? "" : "\n").append(more);
            quote = CommandText.openQuote(quote + more);
            escaped = more.endsWith("\\");
        }
        next += taken;
        return text.toString().strip();
    }

    /** An author who wraps a long command indents the rest of it further than its prompt. */
    private String wrapped(Block.Line first) {
        StringBuilder rest = new StringBuilder();
        while (place == Place.PROMPT
                && peek(-1).length() >= MIN_WRAPPED_LINE
                && next < block.lines().size()) {
            String outside = CommandText.masked(peek(0));
            if (block.lines().get(next).indent() <= first.indent()
                    || !outside.matches("[\\w\"'][^() ]*+ [^()]*+")
                    || CliOutput.isOnlyReply(peek(0))
                    || CommandLines.readsAsProse(outside)
                    || Prompt.of(outside) != null) {
                break;
            }
            rest.append(' ').append(plain(peek(0)));
            next++;
        }
        return rest.toString();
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
        boolean adjoins = !peek(-2).isEmpty();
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

    private String plain(String text) {
        return typedAsShown ? text : Typography.withPlainPunctuation(text);
    }

    private static String commandIn(String text) {
        return CommandText.withoutSemicolon(InlineReply.beforeArrow(CommandText.clean(text)));
    }

    /** The line so far from the next one, or nothing beyond the block's ends. */
    private String peek(int offset) {
        int index = next + offset;
        return index < 0 || index >= block.lines().size()
                ? ""
                : block.lines().get(index).text().strip();
    }
}
