package dev.understudy.cli;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.spec.internal.fuzz.FuzzOptions;
import dev.understudy.spec.internal.fuzz.Fuzzer;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import dev.understudy.spec.internal.play.Player;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code understudy fuzz} */
@Command(
        name = "fuzz",
        description =
                "Run generated commands on a target and on real Redis, and write each difference as a small fixture.",
        footer = "%nExit status: 0 all agree, 1 a difference, 2 could not run.",
        sortOptions = false)
final class FuzzCommand extends Subcommand {
    private static final long DEFAULT_COUNT = 100_000;
    private static final long SECONDS_TO_STOP = 10;

    @Mixin
    private ScratchServers servers = new ScratchServers();

    @Option(names = "--command", paramLabel = "NAME", split = ",", description = "Generate these commands.")
    private List<String> commands = new ArrayList<>();

    @Option(
            names = "--family",
            paramLabel = "NAME",
            split = ",",
            description = "Generate the commands of these families, such as bitmap or sorted-set.")
    private List<String> families = new ArrayList<>();

    @Option(
            names = "--without",
            paramLabel = "FEATURE",
            split = ",",
            description =
                    "Leave these out: large, clients, blocking, messages, events, invalidations, cursors, expiry.")
    private List<String> without = new ArrayList<>();

    @Option(
            names = "--count",
            paramLabel = "N",
            description = "Stop after N commands. Default: " + DEFAULT_COUNT + ", unless --time is given.")
    private @Nullable Long count;

    @Option(names = "--time", paramLabel = "TIME", description = "Stop after this long, such as 30s, 10m or 2h.")
    private @Nullable Duration time;

    @Option(names = "--seed", paramLabel = "N", description = "Repeat an earlier run. Default: a new seed.")
    private long seed = ThreadLocalRandom.current().nextInt(1_000_000_000);

    @Mixin
    private RespOption resp = new RespOption();

    @Option(names = "--out", paramLabel = "DIR", description = "Where fixtures go. Default: ${DEFAULT-VALUE}.")
    private Path out = Path.of("fuzz-findings");

    @Override
    public Integer call() {
        FuzzOptions options = new FuzzOptions(
                seed,
                commands,
                families,
                FuzzFeature.allBut(without),
                List.copyOf(resp.protocols()),
                count(),
                time(),
                Player.DEFAULT_TIMEOUT);
        return servers.use((target, reference) -> run(new Fuzzer(target, reference, options)));
    }

    /** Ctrl-C ends the run as a limit would, with its summary and its status. */
    private int run(Fuzzer fuzzer) {
        return finishOnInterrupt(fuzzer::stop, SECONDS_TO_STOP, () -> ExitStatus.of(fuzzer.run(out, out(), err())));
    }

    private long count() {
        if (count == null) {
            return time == null ? DEFAULT_COUNT : Long.MAX_VALUE;
        } else if (count < 1) {
            throw new CannotRunException("--count must be at least 1, not " + count);
        }
        return count;
    }

    private Duration time() {
        if (time == null) {
            return Duration.ofSeconds(Long.MAX_VALUE);
        } else if (time.isZero()) {
            throw new CannotRunException("--time must be above 0");
        }
        return time;
    }
}
