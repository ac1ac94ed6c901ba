package dev.understudy.spec.internal.importing.shell;

import dev.understudy.resp.internal.Ascii;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes of a shell line, one for each char, with as many of the following lines as it turns out to need. */
final class ShellSource {
    static final int END = -1;
    private static final int MAX_LINES_OF_COMMAND = 200;

    private final StringBuilder text;
    private final IntFunction<@Nullable String> following;
    private int position;
    private int linesTaken;
    private int linesJoined;

    ShellSource(String line, IntFunction<@Nullable String> following) {
        this.text = new StringBuilder(Ascii.encoded(line));
        this.following = following;
    }

    /** A source of its own for text that is already bytes, such as a here-document. */
    static ShellSource ofBytes(String bytes) {
        ShellSource source = new ShellSource("", index -> null);
        source.text.append(bytes);
        return source;
    }

    int peek() {
        return position < text.length() ? text.charAt(position) : END;
    }

    /** Takes the next byte. Where the line ends, that is a newline, and the next line follows. */
    char take() {
        if (peek() == END) {
            joinNextLine();
        }
        return text.charAt(position++);
    }

    /** Takes what the pattern matches here, or returns null. */
    @Nullable
    String take(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        position = matcher.end();
        return matcher.group();
    }

    boolean endsWith(char c) {
        return text.charAt(text.length() - 1) == c;
    }

    /** @throws IllegalArgumentException if there is none */
    void joinNextLine() {
        String line = ++linesJoined > MAX_LINES_OF_COMMAND ? null : takeLine();
        if (line == null) {
            throw new IllegalArgumentException("a quote or a bracket is never closed, or the line is cut short");
        }
        text.append('\n').append(line);
    }

    /** Takes a following line that is no part of the command, or returns null. */
    @Nullable
    String takeLine() {
        String line = following.apply(linesTaken);
        linesTaken += line == null ? 0 : 1;
        return line == null ? null : Ascii.encoded(line);
    }

    int linesTaken() {
        return linesTaken;
    }

    String text() {
        return text.toString();
    }
}
