package dev.understudy.spec.internal.generated;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.FaultyServer;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.play.Player;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;

/** Runs generated cases on the bundled Redis, with or without a planted fault, for the tests of each kind. */
public final class Trials {
    private Trials() {}

    /** The result of the one case of these that has this file and name. */
    public static CaseResult.TargetResult run(
            List<GeneratedCase> cases, String subject, String name, FaultyServer.Fault fault) throws IOException {
        GeneratedCase chosen = cases.stream()
                .filter(each -> each.file().equals(GeneratedCase.FOLDER + subject)
                        && each.name().equals(name))
                .findAny()
                .orElseThrow();
        return run(chosen, fault);
    }

    public static CaseResult.TargetResult run(GeneratedCase generated, FaultyServer.Fault fault) throws IOException {
        try (Target redis = BundledRedis.start();
                Target faulty = new FaultyServer(redis, fault)) {
            return run(generated, faulty);
        }
    }

    public static CaseResult.TargetResult run(GeneratedCase generated, Target target) {
        Runner.Options options =
                new Runner.Options(EnumSet.allOf(Protocol.class), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        try (Target reference = BundledRedis.start();
                Runner runner = new Runner(List.of(target), reference, options, note -> {})) {
            return runner.run(generated).targetResults().get(0);
        }
    }
}
