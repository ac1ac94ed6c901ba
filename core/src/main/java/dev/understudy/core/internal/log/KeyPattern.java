package dev.understudy.core.internal.log;

import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The shape of a command's keys, such as {@code cart:* user:*}. What a cluster refuses is mended where the application
 * builds its keys, so those findings are grouped by it.
 */
public final class KeyPattern {
    private static final Set<String> KINDS = Stream.of(Kind.values())
            .filter(Kind::isClusterLimit)
            .map(Kind::label)
            .collect(Collectors.toUnmodifiableSet());

    /** A UUID, a long token, or a number in hexadecimal or decimal. */
    private static final Pattern IDENTIFIER =
            Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\p{Alnum}{20,}|\\p{XDigit}{8,}|\\d+");

    private static final int MAX_KEYS = 32;
    private static final int MAX_KEY_BYTES = 96;
    private static final int MAX_SHAPES = 4;

    private KeyPattern() {}

    /** Empty for a kind that is not grouped by it. */
    public static String of(Mismatch mismatch) {
        if (!KINDS.contains(mismatch.kind())) {
            return "";
        }
        return mismatch.keys().stream()
                .limit(MAX_KEYS)
                .map(KeyPattern::shapeOf)
                .distinct()
                .sorted()
                .limit(MAX_SHAPES)
                .collect(Collectors.joining(" "));
    }

    private static String shapeOf(byte[] key) {
        String text = Ascii.text(Arrays.copyOf(key, Math.min(key.length, MAX_KEY_BYTES)));
        return IDENTIFIER
                .matcher(key.length > MAX_KEY_BYTES ? text + "*" : text)
                .replaceAll("*")
                .replaceAll("([^!-~]|\\*)+", "*");
    }
}
