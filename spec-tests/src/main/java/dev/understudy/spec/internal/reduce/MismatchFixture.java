package dev.understudy.spec.internal.reduce;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.recorder.Recorder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** One mismatch as a fixture, for the dashboard. It is not shrunk, since that would take a shadow we may erase. */
public final class MismatchFixture {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    private MismatchFixture() {}

    /**
     * The fixture's YAML, recorded on a Redis that is started for it.
     *
     * @param scratch one of the targets that we start ourselves
     * @throws CannotRunException if the command must not be played, or Redis cannot start
     */
    public static String record(Finding finding, TargetSpec scratch) {
        Mismatch mismatch = finding.mismatch();
        try (Target reference = scratch.start();
                RespConnection connection = reference.endpoint().connect(mismatch.protocol(), TIMEOUT);
                Recorder recorder = new Recorder(reference)) {
            Replays replays = new Replays(CommandCatalog.read(connection));
            replays.objection(mismatch).ifPresent(why -> {
                throw new CannotRunException("no fixture can be recorded, since " + why);
            });
            Optional<List<byte[][]>> faithful = firstFaithful(mismatch, replays, connection);
            List<byte[][]> commands = faithful.orElse(replays.of(mismatch).get(0));
            String name = "mismatch " + finding.id() + ", " + mismatch.kind()
                    + (faithful.isPresent() ? "" : " (the primary had other data)");
            Case recorded = recorder.record(
                    Case.of(name, commands.stream().map(Step::run).toList()));
            return FixtureWriter.write(Fixture.of(
                    mismatch.name(), "understudy proxy, recorded on " + reference.description(), List.of(recorded)));
        } catch (IOException e) {
            throw new CannotRunException("the scratch Redis failed: " + e.getMessage(), e);
        }
    }

    /** The first replay after which Redis answers as the primary did. */
    private static Optional<List<byte[][]>> firstFaithful(Mismatch mismatch, Replays replays, RespConnection connection)
            throws IOException {
        ReplyComparison rules = new ReplyComparison(replays.catalog());
        for (List<byte[][]> commands : replays.of(mismatch)) {
            connection.call("DISCARD");
            Reply last = connection.call("FLUSHALL");
            for (byte[][] command : commands) {
                last = connection.call(command);
            }
            Outcome outcome = mismatch.queued().isEmpty()
                    ? rules.compare(mismatch.command(), mismatch.primary(), last, TIMEOUT)
                    : rules.compareExec(mismatch.queued(), mismatch.primary(), last, TIMEOUT);
            if (!(outcome instanceof Outcome.Difference)) {
                return Optional.of(commands);
            }
        }
        return Optional.empty();
    }
}
