package dev.understudy.spec.internal.generated.probe;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Excerpt;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Holds what a probe sees on the target to what it sees on the reference. */
public final class ProbeRunner {
    /** Other clients of a server move its counters too, so a difference counts only if so many runs show it. */
    private static final int RUNS = 3;

    private final Trial trial;
    private final Probe probe;
    private final List<Visit> visits = new ArrayList<>();

    private ProbeRunner(Trial trial, Probe probe) {
        this.trial = trial;
        this.probe = probe;
    }

    public static void run(Trial trial, Probe probe) throws IOException {
        new ProbeRunner(trial, probe).run();
    }

    private void run() throws IOException {
        List<Observation> expected = onReference();
        List<Observation> actual = on(trial.server());
        List<Integer> places = differences(expected, actual);
        for (int run = 1; run < RUNS && !places.isEmpty(); run++) {
            for (Visit visit : visits) {
                visit.cleanUp();
            }
            visits.clear();
            places.retainAll(differences(onReference(), on(trial.server())));
        }
        if (!places.isEmpty()) {
            dropThoseOfItsRelease(places, actual);
        }
        places.forEach(place -> report(expected.get(place), actual.get(place)));
    }

    private List<Observation> on(Target server) throws IOException {
        Visit visit = new Visit(trial, server);
        visits.add(visit);
        return visit.run(probe);
    }

    private List<Observation> onReference() {
        try {
            return on(trial.reference());
        } catch (IOException e) {
            throw new CannotRunException("lost the reference: " + e.getMessage(), e);
        }
    }

    /** A list ends early at a refusal, which is then a difference itself. */
    private static List<Integer> differences(List<Observation> expected, List<Observation> actual) {
        return new ArrayList<>(IntStream.range(0, Math.min(expected.size(), actual.size()))
                .filter(place -> !expected.get(place).agreesWith(actual.get(place)))
                .boxed()
                .toList());
    }

    private void dropThoseOfItsRelease(List<Integer> places, List<Observation> actual) throws IOException {
        Target model = trial.claimedRelease();
        if (model != null) {
            List<Observation> allowed = on(model);
            if (places.removeIf(
                    place -> place < allowed.size() && allowed.get(place).agreesWith(actual.get(place)))) {
                trial.note("it differs from the reference as " + model.server().dialect() + " does");
            }
        }
    }

    private void report(Observation expected, Observation actual) {
        Reply wanted = expected.reply();
        Reply given = actual.reply();
        if (ReplyComparison.exact(wanted, given) instanceof Difference difference) {
            String what = actual.what().isEmpty() ? "" : actual.what() + ": ";
            trial.differs(
                    actual.command(),
                    actual.before(),
                    new Difference(
                            difference.kind(), difference.path(), difference.byteOffset(), what + difference.detail()),
                    wanted,
                    given);
        } else {
            List<String> history = actual.before().stream().map(Excerpt::of).toList();
            trial.fail(Excerpt.of(actual.command()), actual.what(), history, "" + expected.gist(), "" + actual.gist());
        }
    }
}
