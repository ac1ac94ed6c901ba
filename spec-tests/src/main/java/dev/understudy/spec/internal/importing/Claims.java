package dev.understudy.spec.internal.importing;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Pages are loose about a reply's type where they are right about its value. These readings give them the benefit. */
final class Claims {
    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9]\\d{0,17}");
    private static final Pattern FRACTION = Pattern.compile("-?\\d+\\.\\d+(e[+-]?\\d+)?");
    /** Servers print 15 to 20 digits, of which a double holds the first 15. */
    private static final double LAST_DIGITS = 1e-14;

    private Claims() {}

    /** The claim, with each type that the page leaves open taken from the real reply. */
    static Reply spelledLike(Reply claim, @Nullable Reply real) {
        if (claim instanceof Reply.Aggregate list) {

            List<Reply> elements = new ArrayList<>();
            for (Reply element : list.elements()) {
                elements.add(spelledLike(element, Fields.get(real, elements.size())));
            }
            return real instanceof Reply.Aggregate kind && kind.elements().size() == elements.size()
                    ? kind.with(elements)
                    : list.with(elements);
        } else if (claim instanceof Reply.Status word) {
            return unquoted(word, real);
        } else if (claim instanceof Reply.Bulk && real instanceof Reply.Status) {
            return new Reply.Status(Fields.text(claim));
        } else if (claim instanceof Reply.Real number && real instanceof Reply.Bulk) {
            return Reply.bulk(number.text());
        }
        return claim instanceof Reply.Nil && real instanceof Reply.Nil ? real : claim;
    }

    /** Whether a bare value could be this reply at all. A number after SET is more likely a key's value. */
    static boolean isOfSameType(Reply claim, @Nullable Reply real) {
        return real != null
                && spelledLike(claim, real).getClass() == real.getClass()
                && !(real instanceof Reply.Status && !claim.equals(real));
    }

    /** Whether the lines are the reply as redis-cli prints it to a pipe: bare values, one on each. */
    static boolean isRawForm(List<String> lines, Reply real) {
        return lines.stream()
                .map(line -> Ascii.encoded(line.strip()))
                .toList()
                .equals(Fields.leaves(real)
                        .flatMap(String::lines)
                        .map(String::trim)
                        .filter(line -> !line.isEmpty())
                        .toList());
    }

    /** Whether the two differ only in how many digits they give of a fraction. */
    static boolean differInRounding(Reply claim, Reply real) {
        if (claim instanceof Reply.Aggregate claimed && real instanceof Reply.Aggregate actual) {
            return claimed.elements().size() == actual.elements().size()
                    && IntStream.range(0, claimed.elements().size())
                            .allMatch(i -> differInRounding(
                                    claimed.elements().get(i), actual.elements().get(i)));
        }
        if (!FRACTION.matcher(Fields.text(claim)).matches()
                || !FRACTION.matcher(Fields.text(real)).matches()) {
            return claim.equals(real);
        }
        double number = Double.parseDouble(Fields.text(real));
        return Math.abs(Double.parseDouble(Fields.text(claim)) - number) <= Math.abs(number) * LAST_DIGITS;
    }

    /** Whether the reply is what a missing key gives. */
    static boolean isNothing(@Nullable Reply reply) {
        if (reply instanceof Reply.Aggregate list) {
            return list.elements().stream().allMatch(Claims::isNothing);
        }
        return reply instanceof Reply.Nil
                || reply instanceof Reply.Err
                || (reply instanceof Reply.Int number && number.value() <= 0)
                || Set.of("", "0", "none").contains(Fields.text(reply));
    }

    private static Reply unquoted(Reply.Status word, @Nullable Reply real) {
        boolean integer = INTEGER.matcher(word.text()).matches();
        if (word.equals(Reply.OK)
                && real instanceof Reply.Aggregate list
                && list.elements().isEmpty()) {
            return real; // Some prompts print OK ahead of the rows, of which there are none.
        } else if (real instanceof Reply.Real) {
            return new Reply.Real(word.text());
        } else if (real instanceof Reply.Bulk && !word.equals(Reply.OK)) {
            return Reply.bulk(Ascii.bytes(word.text()));
        } else if (real instanceof Reply.Bulk && Fields.text(real).equals(word.text())) {
            return real;
        }
        return integer ? Reply.integer(Long.parseLong(word.text())) : word;
    }
}
