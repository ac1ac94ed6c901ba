package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Expected.ReplyType;
import java.time.Duration;
import java.util.HashSet;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** Widens recorded times so that they hold on a slower machine and on another day. */
final class TimeBounds {
    private static final long SLOW_MACHINE_MILLIS = 5000;
    private static final long ROUNDING_MILLIS = 1000;
    private static final long YEAR_SECONDS = Duration.ofDays(365).toSeconds();
    private static final Pattern NUMBER = Pattern.compile("\\d{1,19}");
    private static final Pattern TIMESTAMP = Pattern.compile("(\\d{10})(\\d{3}|\\d{6})?(-\\d+)?");
    private static final Expected ANY_INTEGER = new Expected.Any(ReplyType.INTEGER);

    /** Every number in the case's commands, any of which may have set a time. */
    private final Set<Long> numbers = new HashSet<>();

    private final long now = System.currentTimeMillis();

    TimeBounds(CaseSteps script) {
        for (int i = 0; i < script.size(); i++) {
            for (byte[] argument : script.command(i)) {
                NUMBER.matcher(Ascii.text(argument))
                        .results()
                        .map(digits -> Long.parseUnsignedLong(digits.group()))
                        .forEach(numbers::add);
            }
        }
    }

    /** A time to live, in units of so many milliseconds. It is at most what was asked for, and shrinks from there. */
    Expected timeToLive(Expected expected, long unit) {
        long ttl = valueOf(expected);
        if (ttl < 0) {
            return expected;
        }
        long slack = SLOW_MACHINE_MILLIS / unit;
        OptionalLong deadline = given(unit, time -> Math.abs(time - now / unit - ttl) <= slack);
        if (deadline.isPresent()) {
            return new Expected.Between(1, deadline.getAsLong());
        }
        long rounding = ROUNDING_MILLIS / unit;
        long most = given(unit, time -> time >= ttl && time - ttl <= rounding).orElse(Math.max(ttl, ttl + rounding));
        return new Expected.Between(Math.max(0, most - slack), most);
    }

    /** A deadline is fixed if the case gave it. Otherwise it moves with the day. */
    Expected deadline(Expected expected, long unit) {
        long deadline = valueOf(expected);
        boolean fixed = deadline < 0 || given(unit, time -> time == deadline).isPresent();
        return fixed ? expected : new Expected.Between(1_000_000_000_000L / unit, Long.MAX_VALUE);
    }

    /** Milliseconds since something happened. */
    Expected idleTime(Expected expected) {
        long idle = valueOf(expected);
        if (idle < 0) {
            return expected;
        }
        long second = idle / 1000 * 1000;
        return idle > YEAR_SECONDS * 1000
                ? ANY_INTEGER
                : new Expected.Between(Math.max(0, second - 1000), second + SLOW_MACHINE_MILLIS);
    }

    /** Loosens a value that was read off the clock: a timestamp near today, or a stream ID made from one. */
    Expected withoutClock(Expected leaf) {
        Matcher time = TIMESTAMP.matcher(Shapes.text(leaf));
        if (!time.matches() || Math.abs(Long.parseLong(time.group(1)) - now / 1000) > YEAR_SECONDS) {
            return leaf;
        }
        String digits = time.group(1) + Objects.toString(time.group(2), "");
        if (numbers.contains(Long.valueOf(digits))) {
            return leaf;
        }
        return Shapes.anyLike(leaf).equals(new Expected.Any(ReplyType.TEXT))
                ? new Expected.Matches(
                        ReplyType.TEXT, "^\\d{" + digits.length() + "}" + (time.group(3) == null ? "$" : "-\\d+$"))
                : Shapes.anyLike(leaf);
    }

    /** The largest of the case's numbers that passes, each read as seconds and as milliseconds, in this unit. */
    private OptionalLong given(long unit, LongPredicate test) {
        return numbers.stream()
                .flatMapToLong(
                        n -> unit == 1 ? LongStream.of(n, n * 1000) : LongStream.of(n, n / 1000, (n + 500) / 1000))
                .filter(test)
                .max();
    }

    private static long valueOf(Expected expected) {
        return expected instanceof Expected.Value value ? Fields.integer(value.reply(), -1) : -1;
    }
}
