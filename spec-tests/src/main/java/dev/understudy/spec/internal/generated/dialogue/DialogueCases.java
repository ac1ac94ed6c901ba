package dev.understudy.spec.internal.generated.dialogue;

import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.generated.table.Entry;
import dev.understudy.spec.internal.generated.table.Table;
import java.util.List;
import java.util.stream.Stream;

/** The cases on which writes wake a blocked command, and which abort a transaction that watches their key. */
public final class DialogueCases {
    private DialogueCases() {}

    public static List<GeneratedCase> all() {
        Stream<GeneratedCase> blocking = Stream.of("list", "sorted-set", "stream", "stream-group")
                .flatMap(type -> Table.read(DialogueCases.class, "blocking-" + type + ".txt", "blocking.txt").stream())
                .map(entry -> of("blocking/", entry));
        Stream<GeneratedCase> watch =
                Table.read(DialogueCases.class, "watch.txt").stream().map(entry -> of("watch/", entry));
        return Stream.concat(blocking, watch).toList();
    }

    private static GeneratedCase of(String kind, Entry entry) {
        return new GeneratedCase(
                GeneratedCase.FOLDER + kind + entry.subject(),
                entry.name(),
                entry.commands(),
                entry.subject().equals("reply"),
                entry.name().startsWith("borderline") ? Quirk.REPLY : Quirk.NONE,
                trial -> {
                    if (kind.equals("blocking/")) {
                        trial.dependsOn(Timing.WAKE_UPS);
                    } else if (entry.subject().equals("expiry")) {
                        trial.dependsOn(Timing.DEADLINES);
                    }
                    DialogueRunner.run(trial, entry.variants());
                });
    }
}
