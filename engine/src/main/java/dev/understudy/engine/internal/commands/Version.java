package dev.understudy.engine.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.Resources;

/** The versions that the engine reports. */
public final class Version {

    /** Its own, which the build writes into a resource. */
    public static final String UNDERSTUDY = new String(Resources.read(Version.class, "version.txt"), UTF_8).strip();

    private Version() {}
}
