package dev.understudy.engine.internal.config;

import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/**
 * How many bytes of unread replies one class of client may leave. Zero means no limit.
 *
 * @param soft the limit that may be passed for {@code softSeconds} and no longer
 */
public record OutputLimit(long hard, long soft, long softSeconds) {
    private static final List<String> CLASSES = List.of("normal", "slave", "pubsub");
    private static final int WORDS_PER_CLASS = 4;

    public static OutputLimit of(Config config, boolean subscriber) {
        String[] words = config.text(Setting.CLIENT_OUTPUT_BUFFER_LIMIT).split(" ", -1);
        int at = CLASSES.indexOf(subscriber ? "pubsub" : "normal") * WORDS_PER_CLASS;
        return new OutputLimit(
                Long.parseLong(words[at + 1]), Long.parseLong(words[at + 2]), Long.parseLong(words[at + 3]));
    }

    /** The current limits, with those of the classes that the text names replaced. */
    static String merge(String text, String current) {
        String[] merged = current.split(" ", -1);
        String[] words =
                text.toLowerCase(Locale.ROOT).replace("replica", "slave").split(" ", -1);
        if (words.length % WORDS_PER_CLASS != 0) {
            throw new IllegalArgumentException("Wrong number of arguments in buffer limit configuration.");
        }
        for (int i = 0; i < words.length; i += WORDS_PER_CLASS) {
            int at = CLASSES.indexOf(words[i]) * WORDS_PER_CLASS;
            if (at < 0) {
                throw new IllegalArgumentException("Invalid client class specified in buffer limit configuration.");
            }
            OptionalLong hard = Syntax.parseMemory(words[i + 1]);
            OptionalLong soft = Syntax.parseMemory(words[i + 2]);
            if (hard.isEmpty() || soft.isEmpty() || !words[i + 3].matches("\\d{1,9}")) {
                throw new IllegalArgumentException(
                        "Error in hard, soft or soft_seconds setting in buffer limit configuration.");
            }
            merged[at + 1] = Long.toString(hard.getAsLong());
            merged[at + 2] = Long.toString(soft.getAsLong());
            merged[at + 3] = Long.toString(Long.parseLong(words[i + 3]));
        }
        return String.join(" ", merged);
    }
}
