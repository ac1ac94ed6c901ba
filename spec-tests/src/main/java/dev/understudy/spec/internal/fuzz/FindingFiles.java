package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureFolder;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.fuzz.generate.Sequence;
import dev.understudy.spec.internal.recorder.Recorder;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Writes each finding as a fixture of its own, with the reference's replies. No file is ever replaced. */
final class FindingFiles {
    private final FixtureFolder folder;
    private final Target reference;
    private final String source;

    /** The source is what the fixtures name as theirs. */
    FindingFiles(Path folder, Target reference, String source) {
        this.folder = new FixtureFolder(folder);
        this.reference = reference;
        this.source = source;
    }

    Path write(FuzzFinding finding) {
        String name = (finding.command() + "-" + finding.divergence().label()).replaceAll("[^a-z0-9_]+", "-");
        return write(name, finding.command().toUpperCase(Locale.ROOT), List.of(finding));
    }

    /** One file with a case for each finding. */
    Path write(String name, String title, List<FuzzFinding> findings) {
        List<Case> cases;
        try (Recorder recorder = new Recorder(reference)) {
            cases = findings.stream()
                    .map(finding -> recorder.record(draft(finding)))
                    .toList();
        }
        // Format 1 where it will do, since every release reads that.
        boolean shorthand = cases.stream()
                .flatMap(each -> each.steps().stream())
                .anyMatch(step -> step.action() instanceof Action.Run run && run.abbreviated());
        String origin = source + " on " + reference.description();
        return folder.add(name, new Fixture(shorthand ? 2 : 1, title, origin, List.of(), List.of(), cases, List.of()));
    }

    /** Tracking sends no invalidations in RESP2. */
    private static Case draft(FuzzFinding finding) {
        Sequence sequence = finding.sequence();
        boolean tracks =
                sequence.steps().stream().anyMatch(step -> step.client().equals(FuzzStep.TRACKER));
        return new Case(finding.title(), 0, tracks ? sequence.protocol() : null, List.of(), finding.steps());
    }
}
