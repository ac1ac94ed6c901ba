package dev.understudy.spec.internal.expect;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fixture.Printable;
import java.util.regex.Pattern;

/** Text that counts how often it is read, so that a regular expression which backtracks without end is stopped. */
final class BoundedRegex implements CharSequence {
    private static final long MAX_READS = 200_000_000;

    private final String regex;
    private final String text;
    private long reads;

    private BoundedRegex(String regex, String text) {
        this.regex = regex;
        this.text = text;
    }

    static boolean isFound(String regex, String text) {
        BoundedRegex bounded = new BoundedRegex(regex, text);
        try {
            return Pattern.compile(regex).matcher(bounded).find();
        } catch (StackOverflowError e) {
            throw bounded.tooCostly();
        }
    }

    @Override
    public char charAt(int index) {
        if (++reads > MAX_READS + text.length()) {
            throw tooCostly();
        }
        return text.charAt(index);
    }

    @Override
    public int length() {
        return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        return text.subSequence(start, end);
    }

    @Override
    public String toString() {
        return text;
    }

    private CannotRunException tooCostly() {
        return new CannotRunException("the regular expression '" + Printable.of(regex)
                + "' backtracks too much on a reply of " + text.length() + " characters");
    }
}
