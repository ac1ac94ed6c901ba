package dev.understudy.engine.internal.config;

import static dev.understudy.engine.Dialect.VALKEY_8_0;

import dev.understudy.engine.Dialect;
import java.util.EnumSet;
import java.util.Set;

/** Every way in which a dialect departs from Redis 7.0, with the dialects that do. Nothing else asks for a version. */
@SuppressWarnings("ImmutableEnumChecker") // The sets never change.
public enum Feature {
    /** INFO and scripts get the server's own name and version, and for old clients' sake Redis 7.2.4 as well. */
    OWN_NAME(VALKEY_8_0),
// END
;

    private final Set<Dialect> dialects;

    Feature(Dialect first, Dialect... others) {
        this.dialects = EnumSet.of(first, others);
    }

    public boolean isIn(Dialect dialect) {
        return dialects.contains(dialect);
    }
}
