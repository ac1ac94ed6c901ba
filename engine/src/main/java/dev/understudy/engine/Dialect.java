package dev.understudy.engine;

import java.util.Arrays;
import java.util.stream.Stream;

/** A real server whose replies the engine can give, byte for byte. */
public enum Dialect {
    REDIS_7_0("redis", "7.0.15"),
    REDIS_7_2("redis", "7.2.6"),
    REDIS_7_4("redis", "7.4.1"),
    VALKEY_8_0("valkey", "8.0.1");

    private final String server;
    private final String version;

    Dialect(String server, String version) {
        this.server = server;
        this.version = version;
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

    /** The server as HELLO names it: {@code redis} or {@code valkey}. */
    public String server() {
        return server;
    }

    /** The release that the dialect is checked against, and that the engine reports. Such as {@code 7.4.1}. */
    public String version() {
        return version;
    }

    /** Such as {@code redis-7.4}. */
    @Override
    public String toString() {
        return server + "-" + version.substring(0, version.lastIndexOf('.'));
    }
}
