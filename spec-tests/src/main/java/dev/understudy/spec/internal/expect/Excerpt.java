package dev.understudy.spec.internal.expect;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliPrinter;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Printable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Prints a reply as redis-cli does, cut down to the part around a difference, and safe for any terminal or page.
 *
 * @param withBits whether a short string is shown bit by bit even if it is text
 */
public record Excerpt(@Nullable Difference difference, boolean withBits) {
    private static final int MAX_BYTES = 160;
    private static final int BYTES_BEFORE_MARK = 24;
    private static final int MAX_ARGUMENTS = 20;
    private static final int MAX_ARGUMENT_BYTES = 120;
    private static final int MAX_LINES = 16;
    private static final int MAX_BITMAP_BYTES = 16;
    private static final int MAX_EXPECTATION = 600;
    /** Stands where the difference is until the text is laid out. Everything else that we print is escaped. */
    private static final char MARK = '\0';

    public static String of(Answer answer) {
        return new Excerpt(null, false).show(answer, false);
    }

    public static String of(Expected expected, Protocol protocol) {
        return new Excerpt(null, false).show(expected, protocol);
    }

    /** A command as redis-cli takes it, with long arguments and long lists of them cut short. */
    public static String of(byte[][] command) {
        Stream<String> shown = Stream.of(command)
                .limit(MAX_ARGUMENTS)
                .map(argument -> argument.length <= MAX_ARGUMENT_BYTES
                        ? CliQuoting.join(new byte[][] {argument})
                        : CliQuoting.quote(Arrays.copyOf(argument, MAX_ARGUMENT_BYTES / 4)) + "... (" + argument.length
                                + " bytes)");
        return shown.collect(Collectors.joining(" "))
                + (command.length > MAX_ARGUMENTS ? " ... (" + command.length + " words)" : "");
    }

    /** A step, as a failure names it. */
    public static String describe(Action action) {
        if (action instanceof Action.Exchange exchange) {
            String client =
                    exchange.client().equals(Action.DEFAULT_CLIENT) ? "" : " (client " + exchange.client() + ")";
            String sent = action instanceof Action.Send send
                    ? "send " + CliQuoting.quote(Ascii.bytes(send.bytes()))
                    : "receive";
            return clip((action instanceof Action.Run run ? run.line() : sent) + client);
        }
        return action instanceof Action.Close close ? clip("close " + close.client()) : "wait";
    }

    /** Users' text on one line of bounded length. */
    public static String clip(String text) {
        return Printable.of(text, MAX_EXPECTATION);
    }

    public String show(Expected expected, Protocol protocol) {
        Reply exact = Expectations.exactReply(expected, protocol);
        return exact == null ? clip(FixtureWriter.inline(expected.in(protocol))) : show(exact, false);
    }

    public String show(Answer answer, boolean marked) {
        if (answer instanceof Answer.Replied replied) {
            return replied.replies().isEmpty()
                    ? "(nothing)"
                    : replied.replies().stream()
                            .limit(MAX_LINES)
                            .map(reply -> show(reply, marked))
                            .collect(Collectors.joining("\n"));
        } else if (answer instanceof Answer.Broken broken) {
            return "(" + clip(broken.cause()) + ")";
        }
        return answer instanceof Answer.Blocked ? "(blocked)" : "(the server closed the connection)";
    }

    public String show(Reply reply, boolean marked) {
        List<String> lines = CliPrinter.print(printable(reply, difference == null ? null : difference.path()))
                .lines()
                .toList();
        int markedLine = IntStream.range(0, lines.size())
                .filter(i -> lines.get(i).indexOf(MARK) >= 0)
                .findFirst()
                .orElse(-1);
        int focus = difference != null && markedLine < 0 ? lines.size() : markedLine;
        int from = Math.max(0, Math.min(focus - MAX_LINES / 2, lines.size() - MAX_LINES));
        int to = Math.min(lines.size(), from + MAX_LINES);
        List<String> shown = new ArrayList<>();
        addOmission(shown, from);
        for (int i = from; i < to; i++) {
            shown.add(lines.get(i).replace(String.valueOf(MARK), ""));
            if (marked && i == markedLine && !place().isEmpty()) {
                shown.add(" ".repeat(lines.get(i).indexOf(MARK)) + "^" + place());
            }
        }
        addOmission(shown, lines.size() - to);
        if (marked && difference != null && markedLine < 0) {
            shown.add("^" + place() + " is missing");
        }
        if (reply instanceof Reply.Bulk bulk && isBitmap(bulk.bytes())) {
            shown.add(bits(bulk.bytes()));
        }
        return String.join("\n", shown);
    }

    private boolean isBitmap(byte[] bytes) {
        return difference != null
                && bytes.length > 0
                && bytes.length <= MAX_BITMAP_BYTES
                && (withBits || CliQuoting.quote(bytes).contains("\\x"));
    }

    private String place() {
        StringJoiner place = new StringJoiner(", ", " ", "").setEmptyValue("");
        if (difference != null && !difference.path().isEmpty()) {
            place.add(difference.path().stream()
                    .map(index -> Integer.toString(index + 1))
                    .collect(Collectors.joining(".", "element ", "")));
        }
        if (difference != null && difference.byteOffset() >= 0) {
            place.add("byte " + difference.byteOffset());
        }
        return place.toString();
    }

    /** The reply with each leaf as the text to print, and the mark at the end of the path. */
    private Reply printable(Reply reply, @Nullable List<Integer> path) {
        if (!(reply instanceof Reply.Aggregate aggregate)
                || aggregate.elements().isEmpty()) {
            boolean lacking = reply instanceof Reply.Aggregate && path != null && !path.isEmpty();
            return new Reply.Status(leaf(reply, path != null && !lacking));
        }
        List<Reply> elements = new ArrayList<>();
        for (Reply element : aggregate.elements()) {
            // A path that ends at an aggregate marks its first leaf.
            boolean onPath = path != null && elements.size() == (path.isEmpty() ? 0 : path.get(0));
            elements.add(printable(
                    element, onPath && path != null ? path.subList(Math.min(1, path.size()), path.size()) : null));
        }
        return aggregate.with(elements);
    }

    private String leaf(Reply reply, boolean marked) {
        int offset = marked && difference != null ? difference.byteOffset() : -1;
        String start = marked && offset < 0 ? String.valueOf(MARK) : "";
        if (reply instanceof Reply.Bulk bulk) {
            return start + text(bulk.bytes(), offset, "\"");
        } else if (reply instanceof Reply.Status || reply instanceof Reply.Err || reply instanceof Reply.Verbatim) {
            return start
                    + (reply instanceof Reply.Err ? "(error) " : "")
                    + text(Ascii.bytes(Fields.text(reply)), offset, "");
        }
        return (marked ? String.valueOf(MARK) : "") + clip(CliPrinter.print(reply));
    }

    /** An error or a status, which has no quotes, is shown whole unless it is absurdly long. */
    private static String text(byte[] bytes, int offset, String quote) {
        int most = quote.isEmpty() ? MAX_EXPECTATION : MAX_BYTES;
        int mark = Math.min(Math.max(offset, 0), bytes.length);
        int from = bytes.length <= most ? 0 : Math.max(0, mark - BYTES_BEFORE_MARK);
        int to = Math.min(bytes.length, from + most);
        return (from > 0 ? "..." : "")
                + quote
                + escaped(bytes, from, mark, quote)
                + (offset < 0 ? "" : String.valueOf(MARK))
                + escaped(bytes, mark, to, quote)
                + quote
                + (to < bytes.length ? "..." : "")
                + (to - from < bytes.length ? " (" + bytes.length + " bytes)" : "");
    }

    private static String escaped(byte[] bytes, int from, int to, String quote) {
        byte[] part = Arrays.copyOfRange(bytes, from, to);
        return quote.isEmpty() ? Printable.of(new String(part, UTF_8)) : CliQuoting.escape(part);
    }

    private static String bits(byte[] bytes) {
        StringJoiner bits = new StringJoiner(" ", "bits ", "");
        for (byte b : bytes) {
            bits.add(Integer.toBinaryString(0x100 | Byte.toUnsignedInt(b)).substring(1));
        }
        return bits.toString();
    }

    private static void addOmission(List<String> shown, int lines) {
        if (lines > 0) {
            shown.add("... " + lines + (lines == 1 ? " line" : " lines"));
        }
    }
}
