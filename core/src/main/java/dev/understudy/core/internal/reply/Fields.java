package dev.understudy.core.internal.reply;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the replies in which a server describes something. They are maps in RESP3 and flat arrays in RESP2. */
public final class Fields {
    private Fields() {}

    /** The elements of an aggregate. Anything else has none. */
    public static List<Reply> elements(@Nullable Reply reply) {
        return reply instanceof Reply.Aggregate aggregate ? aggregate.elements() : List.of();
    }

    /** Cuts the elements into groups. The last is short if they do not divide evenly. */
    public static <T> List<List<T>> groups(List<T> elements, int width) {
        List<List<T>> groups = new ArrayList<>(elements.size() / width + 1);
        for (int i = 0; i < elements.size(); i += width) {
            groups.add(elements.subList(i, Math.min(i + width, elements.size())));
        }
        return groups;
    }

    /** The value of a named field, or null. */
    public static @Nullable Reply get(@Nullable Reply fields, String name) {
        List<Reply> elements = elements(fields);
        for (int i = 0; i + 1 < elements.size(); i += 2) {
            if (text(elements.get(i)).equals(name)) {
                return elements.get(i + 1);
            }
        }
        return null;
    }

    /** The element at an index, or null. */
    public static @Nullable Reply get(@Nullable Reply row, int index) {
        List<Reply> elements = elements(row);
        return index < elements.size() ? elements.get(index) : null;
    }

    /** The text of a string, an error or a number, one char a byte. Anything else gives "". */
    public static String text(@Nullable Reply reply) {
        if (reply instanceof Reply.Bulk bulk) {
            return Ascii.text(bulk.bytes());
        } else if (reply instanceof Reply.Status status) {
            return status.text();
        } else if (reply instanceof Reply.Err error) {
            return error.text();
        } else if (reply instanceof Reply.Verbatim verbatim) {
            return verbatim.text();
        } else if (reply instanceof Reply.Real real) {
            return real.text();
        }
        return reply instanceof Reply.Int number ? Long.toString(number.value()) : "";
    }

    /** The {@link #text} of each string and number in a reply, however deep. */
    public static Stream<String> leaves(Reply reply) {
        return reply instanceof Reply.Aggregate
                ? elements(reply).stream().flatMap(Fields::leaves)
                : Stream.of(text(reply));
    }

    public static long integer(@Nullable Reply reply, long otherwise) {
        return reply instanceof Reply.Int number ? number.value() : otherwise;
    }

    /**
     * The reply to TIME, in milliseconds.
     *
     * @throws NumberFormatException if it is no such reply
     */
    public static long unixMillis(Reply time) {
        return Long.parseLong(text(get(time, 0))) * 1000 + Long.parseLong(text(get(time, 1))) / 1000;
    }

    /** The texts of an aggregate's elements, in lower case. */
    public static Set<String> words(@Nullable Reply reply) {
        return elements(reply).stream()
                .map(element -> text(element).toLowerCase(Locale.ROOT))
                .collect(Collectors.toUnmodifiableSet());
    }
}
