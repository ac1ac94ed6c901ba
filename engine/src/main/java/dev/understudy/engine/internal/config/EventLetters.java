package dev.understudy.engine.internal.config;

/** The value of {@code notify-keyspace-events}: a letter for each class of event, and K or E for the channels. */
public final class EventLetters {
    /** What {@code A} stands for. */
    private static final String ALL = "g$lshzxetd";

    private EventLetters() {}

    public static boolean include(String letters, char letter) {
        return letters.indexOf(letter) >= 0 || (letters.indexOf('A') >= 0 && ALL.indexOf(letter) >= 0);
    }

    static String normalize(String letters) {
        if (!letters.chars().allMatch(letter -> (ALL + "AKEmn").indexOf(letter) >= 0)) {
            throw new IllegalArgumentException("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
        }
        String classes = among(letters, ALL);
        return (classes.equals(ALL) ? "A" : classes) + among(letters, "nKEm");
    }

    /** Beside {@code A}, Redis does not show {@code n} although it is in force. */
    static String shown(String normalized) {
        return normalized.replace("An", "A");
    }

    private static String among(String letters, String candidates) {
        StringBuilder found = new StringBuilder();
        candidates.chars().filter(letter -> include(letters, (char) letter)).forEach(found::appendCodePoint);
        return found.toString();
    }
}
