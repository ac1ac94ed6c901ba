package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Ranks;
import dev.understudy.engine.internal.core.AccessControl;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What follows the key in SORT. An option that is given again replaces itself, except for GET. */
final class SortOptions {
    @Nullable
    SortPattern by;
    /** Set by any BY pattern without a star. */
    boolean skipsSorting;

    final List<SortPattern> gets = new ArrayList<>();
    boolean descending;
    boolean alphabetical;
    byte @Nullable [] destination;
    private long offset;
    private long count = -1;

    SortOptions(Call call) {
        int next = 2;
        while (next < call.count()) {
            next = read(call, next) + 1;
        }
    }

    /** Reads one option, and returns the index of its last argument. */
    private int read(Call call, int index) {
        String option = call.keyword(index);
        int last = index + valueCount(option);
        call.requireSyntax(last < call.count()
                && !(option.equals("STORE") && call.command().has(READONLY)));
        switch (option) {
            case "ASC", "DESC" -> descending = option.equals("DESC");
            case "ALPHA" -> alphabetical = true;
            case "GET" -> {
                requireEveryKey(call, option);
                gets.add(new SortPattern(call, last));
            }
            case "STORE" -> destination = call.arg(last);
            case "BY" -> {
                by = new SortPattern(call, last);
                skipsSorting |= !by.hasStar();
                if (by.hasStar()) {
                    requireEveryKey(call, option);
                }
            }
            case "LIMIT" -> {
                offset = call.integer(index + 1);
                count = call.integer(last);
            }
            default -> throw CommandException.syntax();
        }
        return last;
    }

    /** The places that LIMIT keeps. A negative offset is 0, and a negative count takes all the rest. */
    Ranks window(int size) {
        int from = (int) Math.max(0, Math.min(offset, size));
        return new Ranks(from, count < 0 ? size : from + (int) Math.min(count, size - from));
    }

    /** The key after the last STORE, if any. */
    static List<byte[]> destinationIn(byte[][] arguments) {
        List<byte[]> destination = List.of();
        int next = 2;
        while (next + 1 < arguments.length) {
            String option = Ascii.upper(arguments[next]);
            if (option.equals("STORE")) {
                destination = List.of(arguments[next + 1]);
            }
            next += 1 + valueCount(option);
        }
        return destination;
    }

    private static void requireEveryKey(Call call, String option) {
        if (!AccessControl.readsEveryKey(call)) {
            throw new CommandException("ERR " + option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }

    private static int valueCount(String option) {
        return switch (option) {
            case "LIMIT" -> 2;
            case "BY", "GET", "STORE" -> 1;
            default -> 0;
        };
    }
}
