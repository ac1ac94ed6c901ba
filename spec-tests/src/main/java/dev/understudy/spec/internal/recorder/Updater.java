package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.core.internal.target.Target;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureEditor;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Brings the expectations in fixture files into line with the reference. */
public final class Updater {
    private final Recorder recorder;
    private final ServerInfo reference;
    private final Set<String> faults = new LinkedHashSet<>();

    private Updater(Recorder recorder, ServerInfo reference) {
        this.recorder = recorder;
        this.reference = reference;
    }

    /** Updates every chosen case that can be recorded, and then throws for any that could not. */
    public static void update(Suite suite, Target reference, Duration timeout, Consumer<String> log) {
        try (Recorder recorder = new Recorder(reference, timeout)) {
            Updater updater = new Updater(recorder, reference.server());
            suite.files().forEach(file -> updater.update(file, log));
            Suite.refuse(List.copyOf(updater.faults));
        }
    }

    private void update(Suite.Source file, Consumer<String> log) {
        Fixture fixture = file.fixture();
        Set<String> chosen = file.chosen().stream().map(Case::name).collect(Collectors.toSet());
        List<Case> recorded = new ArrayList<>();
        Changes changes = new Changes(reference);
        for (Case before : fixture.cases()) {
            Case after = chosen.contains(before.name()) ? record(file, before) : before;
            recorded.add(after);
            changes.add(before, after);
        }
        if (recorded.equals(fixture.cases())) {
            return;
        }
        try {
            FixtureEditor.update(file.path(), fixture, recorded);
            log.accept("updated " + file.name() + ": " + changes.counts());
            changes.details().forEach(log);
        } catch (CannotRunException e) {
            faults.add(String.valueOf(e.getMessage()));
        }
    }

    private Case record(Suite.Source file, Case draft) {
        for (List<Gate> gates : List.of(file.fixture().requires(), draft.requires())) {
            if (!Gate.anyAdmits(gates, reference)) {
                String cause = "the case requires " + Gate.describe(gates) + ", and the reference is "
                        + reference.displayName() + ". Name another with --reference";
                draft.steps().stream()
                        .filter(Step::isUnrecorded)
                        .findFirst()
                        .ifPresent(step -> noteFault(file, step, cause));
                return draft;
            }
        }
        try {
            Case recorded =
                    recorder.record(file.fixture().setup(), file.fixture().requires(), draft);
            if (recorded.equals(draft)) {
                return draft;
            }
            NewErrors.refuseUnknownCommands(draft, recorded, recorder.catalog());
            return noteMisreadings(file, draft) ? draft : recorded;
        } catch (UnrecordableException e) {
            noteMisreadings(file, draft);
            noteFault(file, e.step(), String.valueOf(e.getMessage()));
            return draft;
        }
    }

    private void noteFault(Suite.Source file, Step step, String cause) {
        faults.add(
                file.name() + ":" + step.line() + ": cannot record " + Excerpt.describe(step.action()) + ": " + cause);
    }

    /** Notes a fault for each command that is probably not the one meant, and says whether there was any. */
    private boolean noteMisreadings(Suite.Source file, Case draft) {
        List<String> causes = file.fixture().warnings().stream()
                .filter(warning -> warning.altersCommand() && warning.concerns(draft))
                .map(warning -> file.name() + ":" + warning.line() + ": not recorded: " + warning.text())
                .toList();
        faults.addAll(causes);
        return !causes.isEmpty();
    }
}
