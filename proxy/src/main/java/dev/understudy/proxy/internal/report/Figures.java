package dev.understudy.proxy.internal.report;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Numbers and times as people read them. */
final class Figures {
    private Figures() {}

    static String number(long count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Such as "1 key" or "2,000 keys". */
    static String count(long count, String noun) {
        return number(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /** Rounded down, so that 100% means all, and a share that falls short of a limit is not shown as reaching it. */
    static String percent(long part, long whole) {
        long hundredths = whole == 0 ? 0 : 10_000 * part / whole;
        return part > 0 && hundredths == 0 ? "<0.01%" : percent(BigDecimal.valueOf(hundredths, 4));
    }

    static String percent(BigDecimal share) {
        return share.movePointRight(2).stripTrailingZeros().toPlainString() + "%";
    }

    static String duration(Duration time) {
        if (time.toHours() > 0) {
            return time.toHours() + " h " + time.toMinutesPart() + " min";
        } else if (time.toMinutes() > 0) {
            return time.toMinutes() + " min " + time.toSecondsPart() + " s";
        }
        return time.toSeconds() > 0 ? time.toSeconds() + " s" : time.toMillis() + " ms";
    }

    /** The first few of a list, and how many more there are. */
    static String some(List<String> names, int most) {
        return names.size() <= most
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, most)) + " and " + number(names.size() - most) + " more";
    }
}
