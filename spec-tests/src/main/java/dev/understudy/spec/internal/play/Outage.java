package dev.understudy.spec.internal.play;

import java.util.List;

/**
 * A time in which a server answered nobody.
 *
 * @param died whether its process ended, as far as we can tell. If not, it hung
 * @param log the last lines that it printed, if we started it
 */
public record Outage(boolean died, List<String> log) {
    public String words() {
        return died ? "the server died" : "the server stopped answering";
    }
}
