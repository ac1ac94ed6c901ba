package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Follows the lines of one shell, with the variables that they set, and finds each run of redis-cli. */
public final class ShellSession {
    /**
     * What one line does.
     *
     * @param linesTaken how many of the following lines belong to it
     * @param remark the comment or the arrow that ends it, or nothing
     */
    public record Effect(List<Run> runs, int linesTaken, String remark) {}

    /** A run of redis-cli, and whether the shell has slept since the one before. */
    public record Run(Invocation invocation, boolean afterSleep) {}

    /** Any vendor's redis-cli, by any path. */
    public static final String CLI = "(?:[\\w.~:\\\\/-]{0,200}[\\\\/])?\\w{1,30}-cli(?:\\.exe)?";
    /** Programs that run the rest of their arguments as they are, once. */
    public static final String LAUNCHER =
            "sudo|doas|env|time|timeout|command|exec|nohup|winpty|wsl|docker(?:-compose)?|podman|nerdctl|kubectl|oc";

    private static final Pattern CLI_WORD = Pattern.compile(CLI);
    private static final Pattern CLI_INSIDE = Pattern.compile("\\w-cli\\s");
    private static final Pattern LAUNCHER_WORD = Pattern.compile(LAUNCHER);
    private static final Pattern ASSIGNMENT = Pattern.compile("(?s)([A-Za-z_]\\w*+)(\\+?)=(.*)");
    private static final Set<String> OPENERS = Set.of("do", "then", "{", "case");
    private static final Set<String> CLOSERS = Set.of("done", "fi", "elif", "}", "esac");
    private static final int MAX_VALUE = 4096;

    private final Map<String, String> variables = new HashMap<>();
    private final List<Run> runs = new ArrayList<>();
    /** How many loops, conditions and functions are open. */
    private int depth;

    private boolean slept;

    /** Reads a line, which may need some of those that follow. They count from 0, and are null where they end. */
    public Effect read(String line, Shell shell, IntFunction<@Nullable String> following) {
        runs.clear();
        ShellSource source = new ShellSource(line, following);
        ShellParser parser = new ShellParser(source, shell, variables);
        try {
            run(parser, false);
        } catch (IllegalArgumentException e) {
            runs.clear();
            if (CLI_INSIDE.matcher(line).find()) {
                add(Invocation.unknown("redis-cli", "cannot be read: " + e.getMessage()));
            }
            return new Effect(List.copyOf(runs), 0, "");
        }
        if (!shell.canRead(source.text())) {
            runs.replaceAll(run -> new Run(
                    run.invocation().withFlaw("is quoted or piped in a way that only its own shell can tell"),
                    run.afterSleep()));
        }
        return new Effect(List.copyOf(runs), source.linesTaken(), parser.remark());
    }

    /** Whether the shell has slept since its last run of redis-cli, or since this was last asked. */
    public boolean takeSleep() {
        boolean result = slept;
        slept = false;
        return result;
    }

    private void run(ShellParser parser, boolean nested) {
        boolean tested = false;
        for (ShellParser.Pipeline pipeline = parser.next(); pipeline != null; pipeline = parser.next()) {
            boolean conditional =
                    pipeline.after().equals("||") || (tested && pipeline.after().equals("&&"));
            ShellWord input = null;
            for (int i = 0; i < pipeline.stages().size(); i++) {
                ShellParser.Stage stage = pipeline.stages().get(i);
                List<ShellWord> words = withoutKeywords(stage.words());
                String first =
                        stage.words().isEmpty() ? "" : stage.words().get(0).bytes();
                // redis-cli succeeds even if its reply is an error, and so do the likes of cd. A test may not.
                tested = first.matches("\\[\\[?|test|false|grep|!");
                String flaw = depth > 0 || first.matches("while|until")
                        ? "is part of a loop, a condition or a function"
                        : conditional ? "runs only if the command before it says so" : null;
                input = stage.input() == null ? input : stage.input();
                boolean shown = !stage.redirected() && i == pipeline.stages().size() - 1;
                List<ShellWord> program = assign(words, flaw == null);
                if (!program.isEmpty()) {
                    start(program, input, shown, flaw, nested);
                }
                input = stage.redirected() ? PipeInput.UNKNOWN : PipeInput.writtenBy(program, input);
            }
        }
    }

    private List<ShellWord> withoutKeywords(List<ShellWord> words) {
        int skipped = 0;
        for (; skipped < words.size(); skipped++) {
            String word = words.get(skipped).bytes();
            if (OPENERS.contains(word)) {
                depth++;
            } else if (CLOSERS.contains(word)) {
                depth = Math.max(0, depth - 1);
            } else if (!word.matches("if|else|while|until|!|export|local|readonly")) {
                break;
            }
        }
        return words.subList(skipped, words.size());
    }

    /** Returns the words after the assignments. Before a program's name, they are for that program alone. */
    private List<ShellWord> assign(List<ShellWord> words, boolean certain) {
        List<ShellWord> program = words.stream()
                .dropWhile(word -> ASSIGNMENT.matcher(word.bytes()).matches())
                .toList();
        for (ShellWord word : words.subList(0, words.size() - program.size())) {
            Matcher assignment = ASSIGNMENT.matcher(word.bytes());
            if (assignment.matches() && program.isEmpty()) {
                boolean known = certain
                        && word.flaw() == null
                        && assignment.group(2).isEmpty()
                        && word.bytes().length() <= MAX_VALUE;
                variables.compute(assignment.group(1), (name, old) -> known ? assignment.group(3) : null);
            }
            if (word.flaw() != null && CLI_INSIDE.matcher(word.bytes()).find()) {
                add(Invocation.unknown("$(redis-cli ...)", "runs inside another command"));
            }
        }
        return program;
    }

    private void start(
            List<ShellWord> words, @Nullable ShellWord input, boolean shown, @Nullable String flaw, boolean nested) {
        String name = words.get(0).bytes();
        boolean launched = LAUNCHER_WORD.matcher(name).matches();
        int cli = indexOfCli(words);
        int script = words.stream().map(ShellWord::bytes).toList().indexOf("-c") + 1;
        boolean direct = cli == 0
                || (cli > 0
                        && launched
                        && words.stream()
                                .limit(cli)
                                .noneMatch(word -> word.bytes().matches("xargs|ssh|watch|install")));
        slept |= name.matches("(?i)(start-)?sleep");
        if (name.matches("for|read|unset")) {
            words.forEach(word -> variables.remove(word.bytes()));
        }
        if (direct) {
            Invocation invocation = CliArguments.read(words.subList(cli + 1, words.size()), input, shown);
            add(flaw == null ? invocation : invocation.withFlaw(flaw));
        } else if (script > 1
                && script < words.size()
                && words.get(script - 2).bytes().matches("(/usr)?(/bin/)?(ba|z)?sh")
                && words.get(script).flaw() == null
                && flaw == null
                && input == null
                && shown
                && !nested) {
            run(new ShellParser(ShellSource.ofBytes(words.get(script).bytes()), Shell.POSIX, new HashMap<>()), true);
        } else if ((cli > 0 && cli < words.size() - 1 && !name.matches("echo|printf"))
                || words.stream()
                        .anyMatch(word -> (word.flaw() != null || !name.matches("echo|printf|alias"))
                                && CLI_INSIDE.matcher(word.bytes()).find())) {
            add(Invocation.unknown(Ascii.decoded(name) + " ... redis-cli", "runs inside another command"));
        }
    }

    /** A container or a pod may be named for the program too. */
    private static int indexOfCli(List<ShellWord> words) {
        boolean pod = words.get(0).bytes().matches("kubectl|oc");
        int from = pod ? words.stream().map(ShellWord::bytes).toList().indexOf("--") + 1 : 0;
        for (int i = from; i < words.size(); i++) {
            if (isCli(words, i) && (i == 0 || !(words.get(i - 1).bytes().equals("--name") || isCli(words, i + 1)))) {
                return i;
            }
        }
        return -1;
    }

    private static boolean isCli(List<ShellWord> words, int index) {
        return index < words.size()
                && CLI_WORD.matcher(words.get(index).bytes()).matches();
    }

    private void add(Invocation invocation) {
        runs.add(new Run(invocation, takeSleep()));
    }
}
