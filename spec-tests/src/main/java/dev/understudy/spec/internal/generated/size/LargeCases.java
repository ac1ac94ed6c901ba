package dev.understudy.spec.internal.generated.size;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.scenario.ScenarioRunner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Two cases for each fixture file about data: one with many members, and one with long ones. Servers keep small and
 * large collections in different structures, and a command's code for the large one is the less tested.
 */
public final class LargeCases {
    private static final Pattern FILE = Pattern.compile("fixtures/(?:commands/|(?=regressions/))(.+)\\.yaml");

    /** What the reference showed of each case, which is the same for every form, protocol and target. */
    private record Rehearsals(Map<PlainCase, Rehearsal> byCase) {}

    private LargeCases() {}

    public static List<GeneratedCase> all(Suite fixtures) {
        List<GeneratedCase> cases = new ArrayList<>();
        for (Suite.Source file : fixtures.files()) {
            Matcher name = FILE.matcher(file.name());
            // A file with shorthand has sizes of its own choosing.
            List<PlainCase> plain =
                    name.matches() && !file.fixture().allowsShorthand() ? PlainCase.in(file.fixture()) : List.of();
            if (!plain.isEmpty()) {
                String subject = "large/" + name.group(1);
                cases.add(of(subject, "answers alike with many members", plain, Form.SURROUNDED, Form.FOLLOWED));
                cases.add(of(subject, "answers alike with long members", plain, Form.LENGTHENED, Form.SHRUNK));
            }
        }
        return cases;
    }

    private static GeneratedCase of(String subject, String name, List<PlainCase> plain, Form... forms) {
        Set<String> commands = plain.stream().flatMap(PlainCase::commandNames).collect(Collectors.toSet());
        return GeneratedCase.inEachProtocol(subject, name, commands, trial -> run(trial, plain, List.of(forms)));
    }

    private static void run(Trial trial, List<PlainCase> plain, List<Form> forms) throws IOException {
        Map<PlainCase, Rehearsal> known = trial.fromReference(
                        Rehearsals.class, reference -> new Rehearsals(new IdentityHashMap<>()))
                .byCase();
        List<PlainCase> chosen = plain.stream()
                .filter(each -> each.isFor(trial.reference().server())
                        && each.isFor(trial.server().server()))
                .toList();
        if (!known.keySet().containsAll(chosen)) {
            known.putAll(Rehearsal.of(chosen, trial));
        }
        List<Scenario> scenarios = chosen.stream()
                .map(known::get)
                .flatMap(rehearsal -> forms.stream()
                        .filter(form -> form.runsIn(trial.protocol()))
                        .flatMap(form -> Enlargement.of(rehearsal, form).stream()))
                .toList();
        if (scenarios.isEmpty()) {
            throw trial.skip("its fixture's cases for these servers use no key that could be larger");
        }
        ScenarioRunner.run(trial, scenarios);
    }
}
