package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Line;
import dev.understudy.spec.internal.generated.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** The cases in which many clients run at once. Each table has its own judge. */
public final class ConcurrencyCases {
    private interface Body {
        void run(Trial trial, List<Line> lines) throws IOException;
    }

    private ConcurrencyCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        cases.addAll(of("atomic.txt", ConcurrencyCases::linearizable));
        cases.addAll(of("delivery.txt", holding(Invariants::deliveredOnce)));
        cases.addAll(of("stream-ids.txt", holding(Invariants::idsRise)));
        cases.addAll(of("watch.txt", holding(Invariants::watchMissesNoWrite)));
        cases.addAll(of("watch-undisturbed.txt", holding(Invariants::everyTransactionRuns)));
        cases.addAll(Subscribers.cases());
        return cases;
    }

    private static List<GeneratedCase> of(String file, Body body) {
        return Table.read(ConcurrencyCases.class, file).stream()
                .map(entry ->
                        GeneratedCase.once("concurrency/" + entry.subject(), entry.name(), entry.commands(), trial -> {
                            for (List<Line> variant : entry.variants()) {
                                body.run(trial, variant);
                            }
                        }))
                .toList();
    }

    private static Body holding(Race.Judge invariant) {
        return (trial, lines) -> Race.run(trial, lines, round -> {
            Optional<Violation> refusal = Violation.refusal(round.events());
            return refusal.isPresent() ? refusal : invariant.judge(round);
        });
    }

    private static void linearizable(Trial trial, List<Line> lines) throws IOException {
        AtomicInteger undecided = new AtomicInteger();
        try (Model model = new Model(trial.protocol())) {
            Race.run(trial, lines, round -> {
                Linearizability search = new Linearizability(model, round);
                Optional<Violation> violation = search.check();
                if (search.isUndecided()) {
                    trial.note(undecided.incrementAndGet() + " of its rounds had too many orders to try them all");
                }
                return violation;
            });
        }
    }
}
