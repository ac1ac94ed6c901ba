package dev.understudy.core.internal;

import java.util.Locale;

/** A constant whose name in output and flags is its own in lower case, such as {@code error-wording}. */
public interface Labelled {

    String name();

    default String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
