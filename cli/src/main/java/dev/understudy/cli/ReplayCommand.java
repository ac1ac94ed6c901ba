package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Safeguards;
import dev.understudy.core.internal.target.Target;
import dev.understudy.proxy.internal.capture.Recording;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.playback.Playback;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code understudy replay} */
@Command(
        name = "replay",
        sortOptions = false,
        description = {
            "Run recorded traffic in one order on the reference and on the target, and compare the replies and the data.",
            "Both servers must be empty, and are emptied again at the end."
        },
        footer = {
            "",
            "Exit status: 0 no difference, 1 a difference, 2 could not run, nothing was conclusive, only part of the traffic was"
                    + " played, or a given --min-conclusive was missed."
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ReplayCommand extends Subcommand {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final int STOP_SECONDS = 30;

    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description =
                    "The output of redis-cli MONITOR, a pcap or pcapng file, or a file of proxy --capture. It may be"
                            + " gzipped, and - is standard input.")
    private List<Path> files;

    @Mixin
    private final ScratchServers servers = new ScratchServers();

    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Start both servers with the data of this RDB file.")
    private @Nullable Path snapshot;

    @Option(
            names = "--pace",
            paramLabel = "N",
            description =
                    "Keep to this multiple of the recorded pace, such as 1 or 0.5, and report each server's latency by"
                            + " command. Default: as fast as possible.")
    private @Nullable Double pace;

    @Mixin
    private final ScriptFolders scripts = new ScriptFolders();

    @Mixin
    private final VerdictOptions verdictOptions = new VerdictOptions();

    @Mixin
    private final FindingsOptions findingsOptions = new FindingsOptions();

    @Override
    public Integer call() {
        if (pace != null && !(pace > 0 && Double.isFinite(pace))) {
            throw new CannotRunException("--pace must be a number above 0, not " + pace);
        }
        if (snapshot != null && (!Files.isReadable(snapshot) || Files.isDirectory(snapshot))) {
            throw new CannotRunException("--snapshot " + snapshot + " is not a file that can be read");
        }
        FindingsConfig config = findingsOptions.config(verdictOptions);
        ScriptRegistry registry = new ScriptRegistry(scripts.sources(), false);
        Recording recording = Recording.of(files);
        return servers.use((target, reference) -> {
            try (Findings findings = Findings.open(config, reference.description(), target.description())) {
                erase(reference);
                erase(target);
                return replay(recording, registry, reference, target, findings);
            }
        });
    }

    private int replay(
            Recording recording, ScriptRegistry registry, Target reference, Target target, Findings findings) {
        Playback playback = Playback.start(
                new Playback.Settings(snapshot, pace, TIMEOUT), registry, reference, target, findings, this::notify);
        return finishOnInterrupt(playback::stop, STOP_SECONDS, () -> {
            try (playback) {
                playback.run(recording);
            } finally {
                leaveEmpty(reference);
                leaveEmpty(target);
            }
            findings.close();
            return ExitStatus.of(verdictOptions.conclude(findings, this::print));
        });
    }

    /** So that the next run finds it as this one did. */
    private void leaveEmpty(Target server) {
        try {
            if (!Safeguards.isOurs(server)) {
                erase(server);
            }
        } catch (CannotRunException e) {
            notify("understudy: " + e.getMessage());
        }
    }

    private static void erase(Target server) {
        if (Safeguards.holdsNothing(server)) {
            return;
        }
        String failure = "cannot empty " + server.description();
        try (RespConnection connection = server.endpoint().connect(Protocol.RESP2, TIMEOUT)) {
            connection.call("FLUSHALL");
            connection.call("FUNCTION", "FLUSH");
        } catch (IOException e) {
            throw new CannotRunException(failure + ": " + e.getMessage(), e);
        }
        if (!Safeguards.holdsNothing(server)) {
            throw new CannotRunException(failure + ": FLUSHALL and FUNCTION FLUSH did not do it");
        }
    }
}
