package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks for replies that hold times, given how far apart in time the two servers may have acted. */
public record TimeChecks(long lagMillis) {
    private static final long NO_SUCH_KEY = -2;
    private static final Pattern STREAM_ID = Pattern.compile("(0|[1-9]\\d{0,17})-(0|[1-9]\\d{0,19})");
    private static final Pattern SECONDS = Pattern.compile("[1-9]\\d{8,10}");
    private static final Pattern MICROSECONDS = Pattern.compile("0|[1-9]\\d{0,5}");

    /** Each server rounds its clock to a millisecond, once when it sets a time and once when it reads it. */
    public static TimeChecks within(Duration lag) {
        return new TimeChecks(lag.toMillis() + 2);
    }

    /** A time to live or a deadline, or an array of them, in units of so many milliseconds. */
    Outcome expiry(Reply expected, Reply actual, long unit, boolean absolute) {
        if (!(expected instanceof Reply.Int left && actual instanceof Reply.Int right)) {
            return Check.elements(expected, actual, index -> (one, other) -> expiry(one, other, unit, absolute));
        }
        long tolerance = (lagMillis + unit - 1) / unit;
        long low = Math.min(left.value(), right.value());
        long high = Math.max(left.value(), right.value());
        long remaining = absolute ? high - System.currentTimeMillis() / unit : high;
        if (low == NO_SUCH_KEY && high >= 0 && remaining <= tolerance) {
            return new NotComparable(Reason.NEAR_EXPIRY);
        }
        return near(expected, actual, tolerance);
    }

    /** Two machines need not agree on the time of day, so only its form is checked. */
    static Outcome clock(Reply expected, Reply actual) {
        return Check.elements(
                expected,
                actual,
                index -> (left, right) -> Check.shape(left, right)
                        .and(Check.require(
                                (index == 0 ? SECONDS : MICROSECONDS)
                                        .matcher(Fields.text(right))
                                        .matches(),
                                "not a time")));
    }

    /** An entry that each server gave an ID. One from ahead of the clock tells only of the stream's older entries. */
    public Outcome appendedEntry(Reply expected, Reply actual) {
        Matcher id = STREAM_ID.matcher(Fields.text(Fields.get(expected, 0)));
        boolean fromClock = id.matches() && Long.parseLong(id.group(1)) <= System.currentTimeMillis() + lagMillis;
        return Check.elements(
                expected, actual, index -> index > 0 ? Check::exact : fromClock ? this::generatedId : Check::shape);
    }

    Outcome generatedId(Reply expected, Reply actual) {
        Matcher left = STREAM_ID.matcher(Fields.text(expected));
        Matcher right = STREAM_ID.matcher(Fields.text(actual));
        if (!left.matches() || !right.matches()) {
            return Check.exact(expected, actual);
        }
        long apart = Math.abs(Long.parseLong(left.group(1)) - Long.parseLong(right.group(1)));
        // An ID ahead of the clock continues the stream's last ID, so nothing about it is open.
        boolean fromClock = Long.parseLong(left.group(1)) - System.currentTimeMillis()
                < Duration.ofDays(1).toMillis();
        return fromClock && apart <= lagMillis ? Check.shape(expected, actual) : Check.exact(expected, actual);
    }

    /** XPENDING key group [IDLE min] start end count: rows of ID, consumer, idle time and deliveries. */
    Outcome pendingEntries(byte[][] command, Reply expected, Reply actual) {
        Outcome outcome = Check.each(this::pendingEntry).apply(expected, actual);
        long threshold = Arguments.is(command, 3, "idle") ? Arguments.integer(command, 4, 0) : 0;
        if (!(outcome instanceof Difference
                && threshold > 0
                && expected instanceof Reply.Array
                && actual instanceof Reply.Array)) {
            return outcome;
        }
        // An entry that one reply alone has must be near the threshold, or have taken the last places from one that is.
        boolean full = Fields.elements(expected).size() == count(command)
                || Fields.elements(actual).size() == count(command);
        List<Reply> alone = Stream.concat(without(expected, actual), without(actual, expected))
                .toList();
        Predicate<Reply> near = row -> isNear(threshold, Fields.integer(Fields.get(row, 2), -1));
        return alone.stream().anyMatch(near) && (full || alone.stream().allMatch(near))
                ? inBoth(expected, actual, this::pendingEntry).and(new NotComparable(Reason.NONDETERMINISTIC))
                : outcome;
    }

    /** XCLAIM and XAUTOCLAIM with a least idle time. Which entries they take is open, but not what an entry holds. */
    static Outcome claimed(Reply expected, Reply actual) {
        if (Check.shape(expected, actual) instanceof Difference difference) {
            return difference;
        }
        // XAUTOCLAIM's entries stand between a cursor and the IDs of deleted ones.
        boolean auto = Fields.get(expected, 0) instanceof Reply.Bulk && Fields.get(expected, 1) instanceof Reply.Array;
        Outcome outcome = auto
                ? Check.elements(expected, actual, index -> index == 1 ? TimeChecks::claimed : Check::shape)
                : inBoth(expected, actual, Check::exact);
        return outcome.and(new NotComparable(Reason.NONDETERMINISTIC));
    }

    /** XINFO STREAM, with or without FULL, and XINFO CONSUMERS. */
    Outcome streamInfo(byte[][] command, Reply expected, Reply actual) {
        Check description = Check.fields(this::streamField);
        return (Arguments.is(command, 1, "consumers") ? Check.each(description) : description).apply(expected, actual);
    }

    private Check streamField(String name) {
        return switch (name) {
            // No command sets a consumer's times, so a stream that was copied has other ones.
            case "radix-tree-keys", "radix-tree-nodes", "idle", "inactive", "seen-time", "active-time" -> Check::shape;
            case "groups", "consumers" -> Check.each(Check.fields(this::streamField));
            case "pending" -> Check.each(this::pendingEntry);
            default -> Check::exact;
        };
    }

    /** In every form of the row, the time stands just before the count of deliveries, which is last. */
    private Outcome pendingEntry(Reply expected, Reply actual) {
        int time = Fields.elements(expected).size() - 2;
        return Check.elements(
                expected,
                actual,
                index -> index == time ? (left, right) -> near(left, right, lagMillis) : Check::exact);
    }

    private boolean isNear(long threshold, long idle) {
        return idle >= threshold && idle - threshold <= lagMillis;
    }

    private static long count(byte[][] xpendingIdle) {
        return Arguments.integer(xpendingIdle, 7, 0);
    }

    /** Checks the rows whose IDs are in both replies. */
    private static Outcome inBoth(Reply expected, Reply actual, Check check) {
        Map<String, Reply> wanted = byId(expected);
        List<Reply> given = Fields.elements(actual);
        Outcome outcome = Outcome.MATCH;
        for (int i = 0; i < given.size(); i++) {
            Reply counterpart = wanted.get(id(given.get(i)));
            outcome = counterpart == null
                    ? outcome
                    : outcome.and(check.apply(counterpart, given.get(i)).at(i));
        }
        return outcome;
    }

    private static Stream<Reply> without(Reply rows, Reply others) {
        Set<String> ids = byId(others).keySet();
        return Fields.elements(rows).stream().filter(row -> !ids.contains(id(row)));
    }

    private static Map<String, Reply> byId(Reply rows) {
        return Fields.elements(rows).stream()
                .collect(Collectors.toMap(TimeChecks::id, row -> row, (first, again) -> first));
    }

    private static String id(Reply row) {
        return Fields.text(row instanceof Reply.Aggregate ? Fields.get(row, 0) : row);
    }

    private static Outcome near(Reply expected, Reply actual, long tolerance) {
        long left = Fields.integer(expected, -1);
        long right = Fields.integer(actual, -1);
        if (left < 0 || right < 0) {
            return Check.exact(expected, actual);
        }
        return Check.require(Math.abs(left - right) <= tolerance, "a time that is off by more than " + tolerance);
    }
}
