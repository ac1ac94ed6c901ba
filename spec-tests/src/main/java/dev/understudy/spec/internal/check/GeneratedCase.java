package dev.understudy.spec.internal.check;

import dev.understudy.spec.internal.fixture.Quirk;
import java.io.IOException;
import java.util.Set;

/**
 * A case that is code and not YAML. It is selected, reported and listed as a known failure just as a fixture's case is,
 * so once it is released its file and name never change.
 *
 * @param file {@code generated/<kind>/<subject>}. Reports group by the last two parts
 * @param commands those that it is about, in lower case, by which {@code --command} selects it
 * @param inEachProtocol false to run only in the first protocol of the run, where the protocol cannot matter
 */
public record GeneratedCase(
        String file, String name, Set<String> commands, boolean inEachProtocol, Quirk quirk, Body body) {
    /** How the file of every such case begins. */
    public static final String FOLDER = "generated/";

    /** What the case does to one server, which starts empty. */
    @FunctionalInterface
    public interface Body {
        /** An {@link IOException} fails the case, as a server that hung or closed the connection. */
        void run(Trial trial) throws IOException;
    }

    /** The subject is the file's name below {@link #FOLDER}, such as {@code scan/hscan}. */
    public static GeneratedCase inEachProtocol(String subject, String name, Set<String> commands, Body body) {
        return new GeneratedCase(FOLDER + subject, name, commands, true, quirkOf(subject), body);
    }

    /** For a case on which the protocol has no bearing. */
    public static GeneratedCase once(String subject, String name, Set<String> commands, Body body) {
        return new GeneratedCase(FOLDER + subject, name, commands, false, quirkOf(subject), body);
    }

    /** A case whose subject ends in "accidents" is about what no page promises. */
    private static Quirk quirkOf(String subject) {
        return subject.endsWith("/accidents") ? Quirk.REPLY : Quirk.NONE;
    }

    /** The command that its file is named for, or else all of its commands. Any other only serves the case. */
    Set<String> subjects() {
        String named = file.substring(file.lastIndexOf('/') + 1);
        return commands.contains(named) ? Set.of(named) : commands;
    }
}
