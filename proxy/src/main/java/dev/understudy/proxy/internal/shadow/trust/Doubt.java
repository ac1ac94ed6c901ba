package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.compare.Reason;
import java.util.List;

/**
 * Why two correct servers might not hold the same in a key, from the least doubt to the most. Any doubt excuses a
 * difference. Only under the last do equal replies prove nothing either, since the shadow was never given the data.
 */
public enum Doubt {
    NONE(Reason.SUSPECT_KEY),
    EXPIRY(Reason.NEAR_EXPIRY),
    EVICTION(Reason.EVICTION),
    RACE(Reason.RACE),
    /** A write left the servers free to differ. */
    VARIES(Reason.NONDETERMINISTIC),
    /** Some of the keys that a command may touch are in doubt. */
    SOME_KEYS(Reason.SUSPECT_KEY),
    SUSPECT(Reason.SUSPECT_KEY);

    private static final List<Doubt> ALL = List.of(values());

    private final Reason reason;

    Doubt(Reason reason) {
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }

    public Doubt or(Doubt other) {
        return compareTo(other) >= 0 ? this : other;
    }

    int code() {
        return ALL.indexOf(this);
    }

    static Doubt ofCode(int code) {
        return ALL.get(code);
    }
}
