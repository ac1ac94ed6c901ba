package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts a shell line into pipelines. It gives one at a time, because each may set a variable that the next one uses. */
final class ShellParser {
    /**
     * One program of a pipeline.
     *
     * @param input what a redirection gives it to read, or null
     * @param redirected whether its output goes to a file
     */
    record Stage(List<ShellWord> words, @Nullable ShellWord input, boolean redirected) {}

    /** @param after the operator before it, such as {@code &&}; empty for the first */
    record Pipeline(String after, List<Stage> stages) {}

    private static final Pattern SPACE = Pattern.compile("[ \\t\\n]*+");
    /** No one means "-> 1" as the argument "-" and a file named 1. */
    private static final Pattern REMARK =
            Pattern.compile("(?:#|(?:--?>|==?>|//|" + Ascii.encoded("→|⇒") + ") )[^\\n]*+");

    private static final Pattern PIPE = Pattern.compile("\\|&|\\|(?!\\|)");
    private static final Pattern SEPARATOR = Pattern.compile("&&|\\|\\||;;?|&|\\(\\)|[()]");
    private static final Pattern REDIRECTION =
            Pattern.compile("(?!" + WordReader.PLACEHOLDER + ")(?:&>>?|\\d?(?:<<<|<<-?|<&?|>[>&|]?))");
    private static final Pattern PROCESS = Pattern.compile("\\([^()]*+\\)");
    private static final Pattern STRAY_BRACKET = Pattern.compile("\\((?!\\))[^\\s;&|]*+");

    private final ShellSource source;
    private final Shell shell;
    private final Map<String, String> variables;
    private final Pattern continuation;
    private String operator = "";
    private String remark = "";

    ShellParser(ShellSource source, Shell shell, Map<String, String> variables) {
        this.source = source;
        this.shell = shell;
        this.variables = variables;
        this.continuation = Pattern.compile("\\" + shell.escape + "(?=\\n|\\z)");
    }

    /**
     * Null at the end of the line.
     *
     * @throws IllegalArgumentException if the line is never finished
     */
    @Nullable
    Pipeline next() {
        skipSpace(operator.equals("&&") || operator.equals("||"));
        if (source.peek() == ShellSource.END) {
            return null;
        }
        List<Stage> stages = new ArrayList<>(List.of(stage()));
        while (source.take(PIPE) != null) {
            skipSpace(true);
            stages.add(stage());
        }
        Pipeline pipeline = new Pipeline(operator, stages);
        String separator = source.take(SEPARATOR);
        operator = separator == null ? "" : separator;
        return pipeline;
    }

    /** The comment or the arrow that ended the line, or nothing. */
    String remark() {
        return Ascii.decoded(remark);
    }

    private Stage stage() {
        List<ShellWord> words = new ArrayList<>();
        ShellWord input = null;
        boolean redirected = false;
        while (true) {
            skipSpace(false);
            String redirection = source.take(REDIRECTION);
            String bracket = redirection != null || words.isEmpty() ? null : source.take(STRAY_BRACKET);
            if (bracket != null) {
                words.add(new ShellWord(bracket, "has a bracket that the shell would not pass on"));
            } else if (redirection != null && redirection.contains("<")) {
                input = input(redirection);
            } else if (redirection != null) {
                String target = target(reader()).bytes();
                redirected |= redirection.matches("[&1]?>.?") && !(redirection.endsWith("&") && target.matches("[12]"));
            } else if (source.peek() == ShellSource.END || ";&|()".indexOf(source.peek()) >= 0) {
                return new Stage(words, input, redirected);
            } else {
                words.add(reader().word());
            }
        }
    }

    private ShellWord input(String redirection) {
        WordReader reader = reader();
        ShellWord target = target(reader);
        if (redirection.endsWith("<<<")) {
            return new ShellWord(target.bytes() + "\n", target.flaw());
        } else if (!redirection.contains("<<")) {
            return ShellWord.unknown("reads a file that the page does not show");
        }
        while (source.endsWith(shell.escape)) {
            source.joinNextLine();
        }
        StringBuilder body = new StringBuilder();
        for (String line = source.takeLine();
                line != null && !line.strip().equals(target.bytes());
                line = source.takeLine()) {
            body.append(redirection.endsWith("-") ? line.replaceFirst("^\t++", "") : line)
                    .append('\n');
        }
        return reader.wasQuoted()
                ? new ShellWord(body.toString(), null)
                : new WordReader(ShellSource.ofBytes(body.toString()), shell, variables).document();
    }

    private ShellWord target(WordReader reader) {
        skipSpace(false);
        if (source.peek() == ShellSource.END) {
            throw new IllegalArgumentException("nothing follows a redirection");
        }
        source.take(PROCESS);
        return reader.word();
    }

    private WordReader reader() {
        return new WordReader(source, shell, variables);
    }

    private void skipSpace(boolean needsMore) {
        while (true) {
            source.take(SPACE);
            String comment = source.take(REMARK);
            if (comment != null) {
                remark = comment;
            } else if (source.take(continuation) != null || (needsMore && source.peek() == ShellSource.END)) {
                source.take();
            } else {
                return;
            }
        }
    }
}
