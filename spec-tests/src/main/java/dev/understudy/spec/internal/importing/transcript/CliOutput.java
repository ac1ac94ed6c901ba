package dev.understudy.spec.internal.importing.transcript;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a reply back from what redis-cli prints, and from the shorthand that authors use for it. Text without quotes
 * comes back as a status, whatever it stands for.
 */
public final class CliOutput {
    private static final Pattern INDEX = Pattern.compile("\\s*+(\\d{1,9})([)#~])(?:\\s++|$)");
    private static final Pattern TYPED = Pattern.compile("\\((integer|error|double|big number)\\)\\s*(.*)");
    private static final Pattern NOTHING = Pattern.compile("(?i)\\(nil\\)|nil|\\(null\\)|null");
    private static final Pattern EMPTY = Pattern.compile("\\(empty[a-z ]*\\)|\\[]");
    private static final Pattern ERROR = Pattern.compile("-?((?:ERR|WRONGTYPE|NOSCRIPT|NOGROUP|EXECABORT) .*)");
    private static final Pattern PLAIN = Pattern.compile("OK|QUEUED|PONG|-?\\d[\\d.-]*+");
    /** Numbers and strings in brackets, once the strings are masked. */
    private static final Pattern LIST = Pattern.compile("\\[[\\d, \"'_]++]");

    private static final Pattern ASIDE =
            Pattern.compile("\\([\\d.]+s\\)|\\^C|Warning: Using a password .*|Reading messages.*|-> Redirected .*");
    private static final Pattern COMMA = Pattern.compile(",");
    private static final int MAX_DEPTH = 32;

    /** An aggregate that later lines may add to. */
    private record Open(char mark, int column, List<Reply> elements) {
        int rows() {
            return mark == '#' ? elements.size() / 2 : elements.size();
        }
    }

    private final Deque<Open> open = new ArrayDeque<>();

    private CliOutput() {}

    static boolean looksLikeReply(String line) {
        String text = CommandText.clean(line);
        return text.matches("\".*\"|\\((true|false)\\)|OK .*")
                || Stream.of(TYPED, NOTHING, EMPTY, ERROR, PLAIN, ASIDE)
                        .anyMatch(form -> form.matcher(text).matches())
                || continuesList(text);
    }

    /** Whether the text is a reply and no more, as a comment that gives one is. */
    static boolean isOnlyReply(String text) {
        Matcher index = INDEX.matcher(text);
        String value = CommandText.masked(index.lookingAt() ? text.substring(index.end()) : text);
        return value.matches("\"_*+\"|\\(error\\) .*|\\(\\w++\\) \\S++|1\\) .*")
                || Stream.of(NOTHING, EMPTY, ERROR, PLAIN, LIST)
                        .anyMatch(form -> form.matcher(value).matches());
    }

    /** Cuts what several commands printed into their replies. Each starts at the margin, and a list with its first row. */
    static List<List<String>> split(List<String> output) {
        List<List<String>> replies = new ArrayList<>();
        int firstRow = Integer.MAX_VALUE;
        for (String line : output) {
            Matcher index = INDEX.matcher(line);
            boolean row = index.lookingAt();
            if (!row || replies.isEmpty() || (index.group(1).equals("1") && index.start(2) <= firstRow)) {
                replies.add(new ArrayList<>());
                firstRow = row ? index.start(2) : Integer.MAX_VALUE;
            }
            replies.get(replies.size() - 1).add(line);
        }
        return replies;
    }

    static boolean continuesList(String line) {
        return (INDEX.matcher(line).lookingAt() && !CommandLines.readsAsProse(CommandText.withoutComment(line)))
                || isElision(line);
    }

    /** The reply, or null if the lines are abridged or in some other notation. */
    public static @Nullable Reply read(List<String> output) {
        List<String> lines = output.stream()
                .filter(line -> !ASIDE.matcher(line.strip()).matches())
                .toList();
        if (lines.isEmpty() || lines.stream().anyMatch(CliOutput::isElision)) {
            return null;
        }
        try {
            if (INDEX.matcher(lines.get(0)).lookingAt()) {
                return new CliOutput().aggregate(lines);
            }
            // Words may follow a reply, but what looks like more of it may not.
            return lines.stream().skip(1).anyMatch(line -> looksLikeReply(line.strip())) ? null : scalar(lines.get(0));
        } catch (IllegalArgumentException otherNotation) {
            return null;
        }
    }

    /** Whether a word without quotes is surely a reply, and not the author's description of one. */
    public static boolean isPlainReply(String text) {
        return PLAIN.matcher(text).matches();
    }

    private static boolean isElision(String line) {
        return CommandText.masked(CommandText.withoutComment(line)).matches(".*(\\.\\.\\.|…).*")
                || line.matches(".*(\\.\\.\\.|…)\"");
    }

    private Reply aggregate(List<String> lines) {
        for (String line : lines) {
            Matcher index = INDEX.matcher(line);
            if (!index.lookingAt()) {
                throw new IllegalArgumentException("a line has no index");
            }
            int end;
            // Under a map's row, redis-cli indents as if the key were not there.
            int keyWidths = 0;
            do {
                enter(Integer.parseInt(index.group(1)), index.group(2).charAt(0), index.start(2) - keyWidths);
                end = readKey(line, index.end());
                keyWidths += end - index.end();
            } while (index.region(end, line.length()).lookingAt());
            if (!CommandText.withoutComment(" " + line.substring(end)).isEmpty()) {
                open.element().elements().add(scalar(line.substring(end)));
            }
        }
        while (open.size() > 1) {
            closeInnermost();
        }
        return toReply(open.element());
    }

    /** Row 1 opens an aggregate. Any other belongs to the one it would continue; the indentation decides among several. */
    private void enter(int row, char mark, int column) {
        if (row == 1) {
            if (open.size() == MAX_DEPTH
                    || (!open.isEmpty() && column <= open.element().column())) {
                throw new IllegalArgumentException("more than one reply, or too deep a one");
            }
            open.push(new Open(mark, column, new ArrayList<>()));
            return;
        }
        Open owner = open.stream()
                .min(Comparator.comparingInt(candidate -> Math.abs(candidate.column() - column)))
                .orElseThrow(() -> new IllegalArgumentException("the first row is missing"));
        while (open.element().column() != owner.column()) {
            closeInnermost();
        }
        if (owner.rows() != row - 1) {
            throw new IllegalArgumentException("rows are missing");
        }
    }

    /** In a map, takes the key and returns where the value starts. */
    private int readKey(String line, int from) {
        if (open.element().mark() != '#') {
            return from;
        }
        int arrow = CommandText.masked(line).indexOf("=>", from);
        if (arrow < 0) {
            throw new IllegalArgumentException("a map's row has no value");
        }
        open.element().elements().add(scalar(line.substring(from, arrow)));
        return Math.min(arrow + "=> ".length(), line.length());
    }

    private void closeInnermost() {
        Reply inner = toReply(open.pop());
        open.element().elements().add(inner);
    }

    private static Reply toReply(Open aggregate) {
        return switch (aggregate.mark()) {
            case '#' -> new Reply.Map(aggregate.elements());
            case '~' -> new Reply.Set(aggregate.elements());
            default -> new Reply.Array(aggregate.elements());
        };
    }

    private static Reply scalar(String line) {
        String text = CommandText.clean(" " + line).replaceFirst("^OK (?=[\"\\d-])", "");
        Matcher typed = TYPED.matcher(text);
        Matcher error = ERROR.matcher(text);
        if (typed.matches()) {
            return typed(typed.group(1), typed.group(2));
        } else if (error.matches()) {
            return new Reply.Err(Ascii.encoded(error.group(1)));
        } else if (NOTHING.matcher(text).matches()) {
            return Reply.Nil.BULK;
        } else if (EMPTY.matcher(text).matches()) {
            return Reply.array();
        } else if (text.matches("\\((true|false)\\)")) {
            return new Reply.Bool(text.equals("(true)"));
        } else if (LIST.matcher(CommandText.masked(text)).matches()) {
            return list(text.substring(1, text.length() - 1));
        }
        return text.startsWith("\"")
                ? quoted(text)
                : new Reply.Status(Ascii.encoded(text.replaceFirst("^\\+(?=[A-Z])", "")));
    }

    private static Reply list(String text) {
        return new Reply.Array(CommandText.split(text, COMMA).stream()
                .map(String::strip)
                .map(element -> element.startsWith("'") ? quoted(element) : scalar(element))
                .toList());
    }

    private static Reply typed(String type, String value) {
        return switch (type) {
            case "integer" -> Reply.integer(Long.parseLong(value));
            case "double" -> new Reply.Real(value);
            case "big number" -> new Reply.BigInt(value);
            default -> new Reply.Err(Ascii.encoded(value));
        };
    }

    private static Reply quoted(String text) {
        byte[][] words = CliQuoting.split(text);
        if (words.length != 1) {
            throw new IllegalArgumentException("words follow the string");
        }
        return Reply.bulk(words[0]);
    }
}
