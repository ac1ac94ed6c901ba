package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.IgnoreRules;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code proxy} and {@code replay} that say where findings go. */
final class FindingsOptions {
    private static final int DEFAULT_LOG_MEGABYTES = 64;
    private static final int DEFAULT_LOGS_KEPT = 4;

    @Option(names = "--log", paramLabel = "FILE", description = "Append each mismatch to this JSON Lines file.")
    private @Nullable Path log;

    @Option(
            names = "--log-max-mb",
            paramLabel = "N",
            description = "Rotate the log at this many MiB. Default: " + DEFAULT_LOG_MEGABYTES + ".")
    private @Nullable Integer logMegabytes;

    @Option(
            names = "--log-keep",
            paramLabel = "N",
            description = "Keep this many rotated logs. Default: " + DEFAULT_LOGS_KEPT + ".")
    private @Nullable Integer logsKept;

    @Option(names = "--redact", description = "Replace values by their length and a digest. Key names stay.")
    private boolean redact;

    @Option(
            names = "--ignore-command",
            paramLabel = "NAME",
            split = ",",
            description = "Count this command's mismatches as skipped.")
    private List<String> ignoredCommands = new ArrayList<>();

    @Option(
            names = "--ignore-key",
            paramLabel = "GLOB",
            description = "Count mismatches on keys that match as skipped.")
    private List<String> ignoredKeys = new ArrayList<>();

    @Option(
            names = "--ignore-kind",
            paramLabel = "KIND",
            split = ",",
            completionCandidates = Kinds.class,
            description = "Count mismatches of this kind as skipped: ${COMPLETION-CANDIDATES}.")
    private List<String> ignoredKinds = new ArrayList<>();

    /** Checks the flags, so that a wrong one is refused before any server starts. */
    FindingsConfig config(VerdictOptions verdict) {
        verdict.checkReport(log);
        IgnoreRules ignore = new IgnoreRules(
                ignoredCommands.stream().map(String::strip).toList(),
                ignoredKeys,
                ignoredKinds.stream().map(FindingsOptions::kind).toList());
        return new FindingsConfig(log(), redact, ignore, verdict.minConclusive());
    }

    private FindingsConfig.@Nullable Log log() {
        if (log == null) {
            if (logMegabytes != null || logsKept != null) {
                throw new CannotRunException("--log-max-mb and --log-keep need --log");
            }
            return null;
        }
        long megabytes = positive("--log-max-mb", logMegabytes, DEFAULT_LOG_MEGABYTES);
        return new FindingsConfig.Log(log, megabytes << 20, positive("--log-keep", logsKept, DEFAULT_LOGS_KEPT));
    }

    private static int positive(String flag, @Nullable Integer value, int otherwise) {
        if (value != null && value < 1) {
            throw new CannotRunException(flag + " must be at least 1, not " + value);
        }
        return value == null ? otherwise : value;
    }

    private static String kind(String typed) {
        String label = typed.strip().toLowerCase(Locale.ROOT);
        if (!Kinds.LABELS.contains(label)) {
            throw new CannotRunException(
                    "--ignore-kind: unknown kind '" + typed + "'; use one of " + String.join(", ", Kinds.LABELS));
        }
        return label;
    }

    /** In the form that picocli lists in the help. */
    static final class Kinds implements Iterable<String> {
        static final List<String> LABELS =
                Stream.of(Kind.values()).map(Kind::label).toList();

        @Override
        public Iterator<String> iterator() {
            return LABELS.iterator();
        }
    }
}
