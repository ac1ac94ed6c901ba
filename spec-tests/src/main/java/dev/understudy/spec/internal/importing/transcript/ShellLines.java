package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.spec.internal.importing.page.Block;
import dev.understudy.spec.internal.importing.shell.ShellSession;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells which lines of a block were typed into a shell, and adds what they send to an example. */
final class ShellLines {
    /** The upper line of a prompt that has two. */
    private static final Pattern BANNER =
            Pattern.compile("[┌╭~/#]|(\\(\\S+\\) )?\\[?[\\w.-]++@[\\w.-]|\\S++ (on|in|via) ");
    /** A clock at the right margin, where zsh and fish can have a second prompt. */
    private static final Pattern RIGHT_PROMPT = Pattern.compile("(?<=\\S) {6,}+[^\"']{0,40}\\d:\\d\\d[^\"']{0,9}$");

    /** A line without a prompt that starts with some other program, and goes on to redis-cli. */
    private static final Pattern COMPOUND = Pattern.compile("[a-z(][^|;&(]*+[|;&(]");

    private final BlockCursor lines;
    private final boolean code;
    private final boolean prompted;
    private final boolean runsCli;
    /** Where other lines run redis-cli, one that does so after a "#" is commented out, and not root's. */
    private final boolean hashIsComment;

    private final ShellSession session = new ShellSession();
    private boolean openedPrompt;

    /** @param prompted whether the block has redis-cli's own prompts */
    ShellLines(BlockCursor lines, boolean code, boolean prompted) {
        this.lines = lines;
        this.code = code;
        this.prompted = prompted;
        this.runsCli = lines.anyMatch(ShellPrompt::mentionsCli);
        this.hashIsComment = lines.anyMatch(
                line -> !line.startsWith("#") && ShellPrompt.mentionsCli(line) && ShellPrompt.of(line) != null);
    }

    /** Whether the last shell line started redis-cli without a command. */
    boolean openedPrompt() {
        return openedPrompt;
    }

    /** @param inCli whether the command before was typed at redis-cli's prompt */
    @Nullable
    ShellPrompt lineAt(int offset, boolean inCli) {
        String text = lines.peek(offset);
        ShellPrompt line = runsCli || prompted ? ShellPrompt.of(text) : null;
        if (line == null) {
            boolean compound = code
                    && !prompted
                    && ShellPrompt.mentionsCli(CommandText.masked(text))
                    && COMPOUND.matcher(text).lookingAt();
            return compound ? new ShellPrompt("", text) : null;
        }
        String prompt = line.prompt();
        boolean replied = CliOutput.looksLikeReply(lines.peek(offset + 1));
        if (prompt.isEmpty() && !ShellPrompt.mentionsCli(text) && (!runsCli || inCli || openedPrompt)) {
            return null; // Such as "echo", which is a Redis command too.
        } else if (prompt.matches("(#|//).*") && !(prompt.equals("#") && (replied || !hashIsComment))) {
            return null;
        }
        boolean mayBeProse = prompt.matches("#|>|.*[:\\]]") || (prompt.isEmpty() && !code);
        return mayBeProse
                        && !replied
                        && !text.contains("; do")
                        && CommandLines.readsAsProse(CommandText.clean(line.command()))
                ? null
                : line;
    }

    /** Whether the line just read is the upper one of a prompt. */
    boolean isBanner(String text) {
        ShellPrompt below = lineAt(0, false);
        return below != null
                && below.prompt().matches(".{1,4}")
                && BANNER.matcher(text).lookingAt()
                && !CliOutput.looksLikeReply(text);
    }

    /** Returns the comment or the arrow that ends the line, or nothing. */
    String read(Block.Line line, ShellPrompt typed, ExampleBuilder example) {
        String command = lines.plain(RIGHT_PROMPT.matcher(typed.command()).replaceFirst(""));
        example.startLine(Example.Notation.CLI_OR_RAW);
        openedPrompt = false;
        if (command.endsWith("^C") && !lines.isReplyNext()) {
            return "";
        }
        ShellSession.Effect effect =
                session.read(command, typed.shell(), offset -> continuation(typed, line.indent(), offset));
        lines.skip(effect.linesTaken());
        for (ShellSession.Run run : effect.runs()) {
            example.pause(run.afterSleep());
            example.addRun(line.number(), run.invocation());
            openedPrompt = run.invocation().commands().isEmpty();
        }
        example.pause(session.takeSleep());
        return effect.remark();
    }

    /** A further line of a command, without the page's margin; or null where the next command starts. */
    private @Nullable String continuation(ShellPrompt typed, int margin, int offset) {
        Block.Line line = lines.lineAt(offset);
        if (line == null) {
            return null;
        }
        ShellPrompt other = typed.prompt().isEmpty() || ShellPrompt.isSecondary(line.text())
                ? null
                : ShellPrompt.of(lines.peek(offset));
        return other != null && other.prompt().equals(typed.prompt())
                ? null
                : lines.plain(typed.continuedBy(line.text().substring(Math.min(margin, line.indent()))));
    }
}
