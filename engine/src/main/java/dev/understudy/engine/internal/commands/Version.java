package dev.understudy.engine.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.Dialect;
import dev.understudy.engine.internal.config.Feature;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** The versions that the engine reports. */
public final class Version {

    /** Its own, which the build writes into a resource. */
    public static final String UNDERSTUDY = read();

    private Version() {}

    /** The release of Redis that a dialect is, or says that it is compatible with. */
    public static String ofRedis(Dialect dialect) {
        return Feature.OWN_NAME.isIn(dialect) ? "7.2.4" : dialect.version();
    }

    private static String read() {
        try (InputStream in = Objects.requireNonNull(Version.class.getResourceAsStream("version.txt"))) {
            return new String(in.readAllBytes(), UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
