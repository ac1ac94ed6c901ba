package dev.understudy.engine;

import dev.understudy.engine.internal.config.DialectSpec;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** A real server whose replies the engine can give, byte for byte. */
public enum Dialect {
    REDIS_7_0(DialectSpec.REDIS_7_0),
    REDIS_7_2(DialectSpec.REDIS_7_2),
    REDIS_7_4(DialectSpec.REDIS_7_4),
    VALKEY_8_0(DialectSpec.VALKEY_8_0),
    REDIS_8_0(DialectSpec.REDIS_8_0),
    REDIS_8_2(DialectSpec.REDIS_8_2),
    VALKEY_8_1(DialectSpec.VALKEY_8_1),
    VALKEY_9(DialectSpec.VALKEY_9),
    REDICT_7_3(DialectSpec.REDICT_7_3);

    final DialectSpec spec;

    Dialect(DialectSpec spec) {
        this.spec = spec;
    }

    /**
     * The dialect with a name such as {@code redis-7.4}.
     *
     * @throws IllegalArgumentException if there is none
     */
    public static Dialect named(String name) {
        return Stream.of(values())
                .filter(dialect -> dialect.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "'" + name + "' is not one of the dialects " + Arrays.toString(values())));
    }

    /** The server as HELLO names it: {@code redis}, {@code valkey} or {@code redict}. */
    public String server() {
        return spec.server();
    }

    /** The release that the dialect is checked against, and that the engine reports. Such as {@code 7.4.1}. */
    public String version() {
        return spec.version();
    }

    /** Such as {@code redis-7.4} or {@code valkey-9}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replaceFirst("_", "-").replace('_', '.');
    }
}
