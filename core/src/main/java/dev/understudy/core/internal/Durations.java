package dev.understudy.core.internal;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a length of time as people write it: {@code 500ms}, {@code 1.5s}, {@code 2 min}, {@code 1h30m}. */
public final class Durations {
    private static final Pattern PART = Pattern.compile("(?<number>\\d{1,9}(?:\\.\\d{0,9})?|\\.\\d{1,9}) ?"
            + "(?:(?<ms>ms|msecs?|millis|milliseconds?)|(?<s>s|secs?|seconds?)|(?<m>m|mins?|minutes?)|h|hrs?|hours?)"
            + "(?![a-z]) ?");
    private static final int LONGEST_TEXT = 64;

    private Durations() {}

    /** The time, or null if the text is not one or more numbers that each have a unit. */
    public static @Nullable Duration parse(String text) {
        String rest = text.strip().toLowerCase(Locale.ROOT);
        if (rest.isEmpty() || rest.length() > LONGEST_TEXT) {
            return null;
        }
        Duration total = Duration.ZERO;
        for (Matcher part = PART.matcher(rest);
                part.regionStart() < rest.length();
                part.region(part.end(), rest.length())) {
            if (!part.lookingAt()) {
                return null;
            }
            BigDecimal unit = BigDecimal.valueOf(unit(part).getDuration().toMillis());
            total = total.plusMillis(Math.round(
                    new BigDecimal(part.group("number")).multiply(unit).doubleValue()));
        }
        return total;
    }

    private static ChronoUnit unit(Matcher part) {
        if (part.group("ms") != null) {
            return ChronoUnit.MILLIS;
        }
        return part.group("s") != null
                ? ChronoUnit.SECONDS
                : part.group("m") != null ? ChronoUnit.MINUTES : ChronoUnit.HOURS;
    }
}
