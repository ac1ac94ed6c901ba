package dev.understudy.proxy.internal.findings;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.internal.Glob;
import java.util.List;

/**
 * Differences that the user has accepted. One rule that applies is enough.
 *
 * @param commands names in any letter case; a container such as OBJECT covers its subcommands, and EXEC the results of a transaction
 * @param keyPatterns globs as KEYS takes them; one matching key covers the whole command
 */
public record IgnoreRules(List<String> commands, List<String> keyPatterns, List<String> kinds) {
    public static final IgnoreRules NONE = new IgnoreRules(List.of(), List.of(), List.of());

    boolean cover(Mismatch mismatch) {
        return kinds.contains(mismatch.kind())
                || commands.stream().anyMatch(command -> names(command, mismatch.name()))
                || (!mismatch.queued().isEmpty() && commands.stream().anyMatch(command -> names(command, "exec")))
                || mismatch.keys().stream().anyMatch(this::coverKey);
    }

    /** Whether a difference in a key's data is accepted. */
    public boolean cover(byte[] key, String kind) {
        return kinds.contains(kind) || coverKey(key);
    }

    private boolean coverKey(byte[] key) {
        return keyPatterns.stream().anyMatch(pattern -> Glob.matches(pattern.getBytes(UTF_8), key));
    }

    private static boolean names(String rule, String name) {
        return (Mismatch.label(name) + " ").startsWith(Mismatch.label(rule) + " ");
    }
}
