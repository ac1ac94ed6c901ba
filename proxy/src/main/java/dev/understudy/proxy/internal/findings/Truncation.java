package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Cuts a mismatch down to a bounded size, in time that does not grow with the original. Each part has its own budget,
 * so that a huge value in one leaves the others whole.
 */
final class Truncation {
    static final int MAX_COMMAND_BYTES = 128 * 1024;
    static final int MAX_REPLY_BYTES = 32 * 1024;
    private static final int MAX_DETAIL_CHARS = 1024;
    private static final int MAX_DEPTH = 32;

    /** About what an object takes on the heap besides its bytes, so that a million empty strings are not free. */
    private static final int OVERHEAD = 24;

    /** A string this short is never cut, so that command names and options stay what they were. */
    private static final int SHORT = 64;

    private long budget;
    private long spent;
    private boolean truncated;

    private Truncation() {}

    static Finding fit(long id, Instant time, Mismatch mismatch) {
        Truncation truncation = new Truncation();
        Mismatch fitted = truncation.fit(mismatch);
        return new Finding(id, time, fitted, truncation.truncated, false);
    }

    /** About how many bytes of heap the fitted mismatch holds. */
    static long weigh(Mismatch mismatch) {
        Truncation truncation = new Truncation();
        return truncation.fit(mismatch).detail().length() + truncation.spent + 16 * OVERHEAD;
    }

    private Mismatch fit(Mismatch whole) {
        return new Mismatch(
                Mismatch.label(whole.name()),
                allow(MAX_COMMAND_BYTES).command(whole.command()),
                allow(MAX_COMMAND_BYTES).first(whole.queued(), this::command),
                whole.database(),
                whole.protocol(),
                allow(MAX_REPLY_BYTES).first(whole.keys(), this::string),
                whole.kind(),
                allow(MAX_DETAIL_CHARS).text(whole.detail()),
                allow(MAX_REPLY_BYTES).reply(whole.primary(), 0),
                allow(MAX_REPLY_BYTES).reply(whole.shadow(), 0),
                allow(MAX_COMMAND_BYTES).latest(whole.history()),
                allow(MAX_COMMAND_BYTES).first(whole.state(), this::command));
    }

    private Truncation allow(int bytes) {
        budget = bytes;
        return this;
    }

    private <T> List<T> first(List<T> all, UnaryOperator<T> fit) {
        List<T> kept = new ArrayList<>();
        for (int i = 0; i < all.size() && hasRoom(); i++) {
            kept.add(fit.apply(all.get(i)));
        }
        return kept;
    }

    private List<byte[][]> latest(List<byte[][]> commands) {
        List<byte[][]> kept = new ArrayList<>();
        for (int i = commands.size() - 1; i >= 0 && hasRoom(); i--) {
            kept.add(command(commands.get(i)));
        }
        Collections.reverse(kept);
        return kept;
    }

    private byte[][] command(byte[][] command) {
        return first(Arrays.asList(command), this::string).toArray(new byte[0][]);
    }

    private Reply reply(Reply reply, int depth) {
        spend(0);
        if (reply instanceof Reply.Bulk bulk) {
            return new Reply.Bulk(string(bulk.bytes()));
        } else if (reply instanceof Reply.Aggregate aggregate) {
            return aggregate(aggregate, depth);
        } else if (reply instanceof Reply.Attributed attributed) {
            return depth >= MAX_DEPTH
                    ? omitted(1)
                    : new Reply.Attributed(
                            (Reply.Map) aggregate(attributed.attributes(), depth),
                            reply(attributed.value(), depth + 1));
        } else if (reply instanceof Reply.Status status) {
            return new Reply.Status(text(status.text()));
        } else if (reply instanceof Reply.Err error) {
            return new Reply.Err(text(error.text()), error.blob());
        } else if (reply instanceof Reply.Real real) {
            return new Reply.Real(text(real.text()));
        } else if (reply instanceof Reply.BigInt big) {
            return new Reply.BigInt(text(big.digits()));
        } else if (reply instanceof Reply.Verbatim verbatim) {
            return new Reply.Verbatim(verbatim.format(), text(verbatim.text()));
        }
        return reply;
    }

    private Reply aggregate(Reply.Aggregate aggregate, int depth) {
        List<Reply> elements = aggregate.elements();
        List<Reply> kept = new ArrayList<>();
        while (kept.size() < elements.size() && depth < MAX_DEPTH && hasRoom()) {
            kept.add(reply(elements.get(kept.size()), depth + 1));
        }
        if (kept.size() < elements.size()) {
            kept.add(omitted(elements.size() - kept.size()));
        }
        if (aggregate instanceof Reply.Map && kept.size() % 2 != 0) {
            kept.add(new Reply.Status("<...>"));
        }
        return aggregate.with(kept);
    }

    private Reply omitted(int elements) {
        truncated = true;
        return new Reply.Status("<" + elements + " more elements>");
    }

    private byte[] string(byte[] string) {
        int kept = spend(string.length);
        return kept == string.length
                ? string
                : Ascii.bytes(Ascii.text(Arrays.copyOf(string, kept)) + rest(string.length - kept));
    }

    private String text(String text) {
        int kept = spend(text.length());
        return kept == text.length() ? text : text.substring(0, kept) + rest(text.length() - kept);
    }

    private static String rest(int bytes) {
        return "<" + bytes + " more bytes>";
    }

    /** Pays for as much of a string as may stay. A string that must be cut leaves half the budget to those after it. */
    private int spend(int length) {
        int kept = length <= Math.max(budget, SHORT) ? length : (int) Math.max(budget / 2, SHORT);
        truncated |= kept < length;
        budget -= kept + OVERHEAD;
        spent += kept + OVERHEAD;
        return kept;
    }

    /** Asked only when there is more to keep, so a no is a loss. */
    private boolean hasRoom() {
        truncated |= budget <= 0;
        return budget > 0;
    }
}
