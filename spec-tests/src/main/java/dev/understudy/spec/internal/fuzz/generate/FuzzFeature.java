package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.Labelled;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** What a sequence may have beyond one client's commands on small keys. */
public enum FuzzFeature implements Labelled {
    /** Collections with many members or long ones. */
    LARGE(20),
    /** Three clients that take turns, also within each other's transactions. */
    CLIENTS(25),
    /** Two clients that block until a third wakes them. */
    BLOCKING(50),
    /** A subscriber to what is published. */
    MESSAGES(10),
    /** A subscriber to keyspace events. */
    EVENTS(15),
    /** A client with tracking on, in RESP3. */
    INVALIDATIONS(20),
    /** Scans that are followed to their end. */
    CURSORS(80),
    /** Keys that expire during the sequence. */
    EXPIRY(15);

    private final int percent;

    FuzzFeature(int percent) {
        this.percent = percent;
    }

    /** The features that are not named. A name that is unknown gets a {@link CannotRunException}. */
    public static Set<FuzzFeature> allBut(List<String> labels) {
        List<String> known = Stream.of(values()).map(FuzzFeature::label).toList();
        Set<FuzzFeature> rest = EnumSet.allOf(FuzzFeature.class);
        for (String label : labels) {
            if (!known.contains(label.toLowerCase(Locale.ROOT))) {
                throw new CannotRunException(
                        "there is no feature '" + label + "'. The features are " + String.join(", ", known));
            }
            rest.remove(valueOf(label.toUpperCase(Locale.ROOT)));
        }
        return rest;
    }

    /** Of the sequences that have a use for it, so many in a hundred get it. */
    int percent() {
        return percent;
    }
}
