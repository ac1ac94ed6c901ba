package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.FixtureReader;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Puts the flags that a file holds in the place of {@code @FILE}. picocli's own reader knows only the platform's
 * encoding, and cuts a password at its {@code #}.
 */
final class FlagsFile {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}\\u200b\\ufeff]*+");
    private static final Pattern WORD = Pattern.compile(
            "(?:[^\\s\\p{Z}\\u200b\\ufeff\"']++|\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+')++");
    /** What a word processor makes of a flag's two hyphens. */
    private static final Pattern DASH = Pattern.compile("^(?:[\u2010-\u2015\u2212]{1,2})(?=[a-z])");

    private static final Pattern CURLED_QUOTE = Pattern.compile("^(?:--[\\w-]++=)?[\u2018\u201c\u201e]");

    private final List<String> expanded = new ArrayList<>();
    private final Set<Path> read = new HashSet<>();

    private FlagsFile() {}

    /** An argument such as a password may start with {@code @} too: it stays as it is if it names no file. */
    static String[] expand(String... arguments) {
        FlagsFile flags = new FlagsFile();
        List.of(arguments).forEach(flags::add);
        return flags.expanded.toArray(String[]::new);
    }

    private void add(String argument) {
        if (argument.startsWith("@@")) {
            expanded.add(argument.substring(1));
        } else if (argument.startsWith("@") && new File(argument.substring(1)).exists()) {
            addFile(Path.of(argument.substring(1)));
        } else {
            expanded.add(argument);
        }
    }

    private void addFile(Path file) {
        // Files that name each other must come to an end.
        if (read.add(file.toAbsolutePath().normalize())) {
            List<String> lines = FixtureReader.textOf(file).lines().toList();
            for (int i = 0; i < lines.size(); i++) {
                try {
                    words(lines.get(i)).forEach(this::add);
                } catch (IllegalArgumentException e) {
                    throw new CannotRunException(file + ":" + (i + 1) + ": " + e.getMessage(), e);
                }
            }
        }
    }

    private static List<String> words(String line) {
        List<String> words = new ArrayList<>();
        Matcher word = WORD.matcher(line);
        for (int at = skipSpace(line, 0);
                at < line.length() && line.charAt(at) != '#';
                at = skipSpace(line, word.end())) {
            if (!word.region(at, line.length()).lookingAt()) {
                throw new IllegalArgumentException("a " + line.charAt(at) + " quote is never closed");
            } else if (CURLED_QUOTE.matcher(word.group()).find()) {
                throw new IllegalArgumentException("a value starts with a curled quote; type a straight one");
            } else if (!word.group().equals("\\")) { // A line of a shell command ends so.
                words.add(new String(CliQuoting.split(DASH.matcher(word.group()).replaceFirst("--"))[0], UTF_8));
            }
        }
        return words;
    }

    private static int skipSpace(String line, int from) {
        Matcher space = SPACE.matcher(line).region(from, line.length());
        return space.lookingAt() ? space.end() : from;
    }
}
