package dev.understudy.resp.internal;

import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Prints a reply as redis-cli does at a terminal. */
public final class CliPrinter {
    private static final Map<Class<?>, String> TYPES = Map.ofEntries(
            Map.entry(Reply.Status.class, "status"),
            Map.entry(Reply.Int.class, "integer"),
            Map.entry(Reply.Bulk.class, "bulk string"),
            Map.entry(Reply.Real.class, "double"),
            Map.entry(Reply.Bool.class, "boolean"),
            Map.entry(Reply.BigInt.class, "big number"),
            Map.entry(Reply.Verbatim.class, "verbatim string"),
            Map.entry(Reply.Array.class, "array"),
            Map.entry(Reply.Map.class, "map"),
            Map.entry(Reply.Set.class, "set"),
            Map.entry(Reply.Push.class, "push"));

    private final StringBuilder out = new StringBuilder();

    private CliPrinter() {}

    /** The reply's lines, with no newline after the last. Status, error and verbatim text is not escaped. */
    public static String print(Reply reply) {
        CliPrinter printer = new CliPrinter();
        printer.append(reply, "");
        return printer.out.toString();
    }

    /** The reply's wire type in words, to tell apart replies that print alike. */
    public static String typeOf(Reply reply) {
        if (reply instanceof Reply.Nil nil) {
            return switch (nil) {
                case BULK -> "null bulk string";
                case ARRAY -> "null array";
                case RESP3 -> "null";
            };
        } else if (reply instanceof Reply.Err error) {
            return error.blob() ? "blob error" : "error";
        } else if (reply instanceof Reply.Attributed attributed) {
            return typeOf(attributed.value()) + " with attributes";
        }
        return Objects.requireNonNull(TYPES.get(reply.getClass()));
    }

    private void append(Reply reply, String indent) {
        if (reply instanceof Reply.Aggregate aggregate) {
            appendAggregate(aggregate, indent);
        } else if (reply instanceof Reply.Attributed attributed) {
            append(attributed.value(), indent);
        } else {
            out.append(scalar(reply));
        }
    }

    private static String scalar(Reply reply) {
        if (reply instanceof Reply.Bulk bulk) {
            return CliQuoting.quote(bulk.bytes());
        } else if (reply instanceof Reply.Int integer) {
            return "(integer) " + integer.value();
        } else if (reply instanceof Reply.Status status) {
            return status.text();
        } else if (reply instanceof Reply.Err error) {
            return "(error) " + error.text();
        } else if (reply instanceof Reply.Real real) {
            return "(double) " + real.text();
        } else if (reply instanceof Reply.Bool bool) {
            return bool.value() ? "(true)" : "(false)";
        } else if (reply instanceof Reply.BigInt big) {
            return "(big number) " + big.digits();
        } else if (reply instanceof Reply.Verbatim verbatim) {
            return verbatim.text();
        }
        return "(nil)";
    }

    private void appendAggregate(Reply.Aggregate aggregate, String indent) {
        List<Reply> elements = aggregate.elements();
        boolean map = aggregate instanceof Reply.Map;
        if (elements.isEmpty()) {
            out.append("(empty ").append(map ? "hash" : typeOf(aggregate)).append(')');
            return;
        }
        String mark = map ? "# " : aggregate instanceof Reply.Set ? "~ " : ") ";
        int rows = map ? elements.size() / 2 : elements.size();
        int width = Integer.toString(rows).length();
        String inner = indent + " ".repeat(width + mark.length());
        for (int row = 0; row < rows; row++) {
            if (row > 0) {
                out.append('\n').append(indent);
            }
            String number = Integer.toString(row + 1);
            out.append(" ".repeat(width - number.length())).append(number).append(mark);
            if (map) {
                append(elements.get(2 * row), inner);
                out.append(" => ");
            }
            append(elements.get(map ? 2 * row + 1 : row), inner);
        }
    }
}
