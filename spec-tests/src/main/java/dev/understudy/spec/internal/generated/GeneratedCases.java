package dev.understudy.spec.internal.generated;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.generated.concurrency.ConcurrencyCases;
import dev.understudy.spec.internal.generated.dialogue.DialogueCases;
import dev.understudy.spec.internal.generated.size.LargeCases;
import java.util.ArrayList;
import java.util.List;

/** Every generated case. Their names depend on no server, so they can be listed before any is started. */
final class GeneratedCases {
    private GeneratedCases() {}

    static List<GeneratedCase> all(Suite fixtures) {
        List<GeneratedCase> cases = new ArrayList<>();
        cases.addAll(LargeCases.all(fixtures));
        cases.addAll(ConcurrencyCases.all());
        cases.addAll(DialogueCases.all());
        return cases;
    }
}
