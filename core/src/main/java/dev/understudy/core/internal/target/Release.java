package dev.understudy.core.internal.target;

import dev.understudy.engine.Dialect;
import java.util.Comparator;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A product's line of releases, such as Redis 7.4. Within one, replies are taken to stay the same. */
public record Release(String product, int major, int minor) implements Comparable<Release> {
    private static final Pattern VERSION = Pattern.compile("(\\d{1,9})(?:\\.(\\d{1,9}))?");
    private static final Comparator<Release> ORDER = Comparator.comparing(Release::product)
            .thenComparingInt(Release::major)
            .thenComparingInt(Release::minor);

    /** The line of a version such as {@code 7.4.1}. With no number in it, that is 0.0. */
    public static Release of(String product, String version) {
        Matcher numbers = VERSION.matcher(version);
        return numbers.find()
                ? new Release(
                        product,
                        Integer.parseInt(numbers.group(1)),
                        Integer.parseInt(Objects.requireNonNullElse(numbers.group(2), "0")))
                : new Release(product, 0, 0);
    }

    public static Release of(Dialect dialect) {
        return of(dialect.server(), dialect.version());
    }

    /** Such as {@code 7.4}. */
    public String version() {
        return major + "." + minor;
    }

    @Override
    public int compareTo(Release other) {
        return ORDER.compare(this, other);
    }
}
