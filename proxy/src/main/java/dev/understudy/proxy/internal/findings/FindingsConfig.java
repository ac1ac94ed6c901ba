package dev.understudy.proxy.internal.findings;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What to keep of each mismatch and where, and what a verdict needs.
 *
 * @param log where to log mismatches, or null for nowhere
 * @param redact whether to replace values as well as passwords
 * @param minConclusive the share of data commands that the user demands be conclusive, or null for the default
 */
public record FindingsConfig(
        @Nullable Log log,
        boolean redact,
        IgnoreRules ignore,
        @Nullable Double minConclusive) {
    public static final FindingsConfig DEFAULT = new FindingsConfig(null, false, IgnoreRules.NONE, null);

    /**
     * The mismatch log.
     *
     * @param maxBytes the size at which the file is rotated
     * @param keep how many rotated files to keep beside it
     */
    public record Log(Path file, long maxBytes, int keep) {}
}
