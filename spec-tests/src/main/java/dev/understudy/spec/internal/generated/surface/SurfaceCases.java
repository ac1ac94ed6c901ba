package dev.understudy.spec.internal.generated.surface;

import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.generated.probe.Probe;
import dev.understudy.spec.internal.generated.probe.ProbeRunner;
import dev.understudy.spec.internal.generated.probe.Visit;
import dev.understudy.spec.internal.generated.table.Entry;
import dev.understudy.spec.internal.generated.table.Line;
import dev.understudy.spec.internal.generated.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Makes cases of the tables beside it. The head of each says what its labels mean. */
public final class SurfaceCases {
    /** Labels what a case needs that the engine leaves out on purpose. */
    private static final String ENGINE_LACKS = "engine lacks";

    private static final String SKIPPED_ON = "skipped on";

    private interface Reading {
        void run(Visit visit, List<Line> lines) throws IOException;
    }

    private SurfaceCases() {}

    public static List<GeneratedCase> all() {
        List<GeneratedCase> cases = new ArrayList<>();
        for (Entry entry : Table.read(SurfaceCases.class, "commands.txt")) {
            for (Context context : Context.values()) {
                cases.add(caseOf(
                        entry,
                        entry.name() + " " + context.words,
                        context.inEachProtocol,
                        context.command,
                        (visit, lines) -> send(visit, lines, context)));
            }
        }
        for (Entry entry : Table.read(SurfaceCases.class, "info.txt")) {
            cases.add(caseOf(entry, entry.name(), false, "", InfoFields::observe));
        }
        for (Entry entry : Table.read(SurfaceCases.class, "monitor.txt")) {
            cases.add(caseOf(entry, entry.name(), true, "", MonitorFeed::observe));
        }
        cases.addAll(GlobCases.all());
        return cases;
    }

    private static GeneratedCase caseOf(
            Entry entry, String name, boolean inEachProtocol, String contextCommand, Reading reading) {
        List<Line> all = entry.variants().get(0);
        List<Line> lines = all.stream()
                .filter(line ->
                        !line.label().equals(ENGINE_LACKS) && !line.label().equals(SKIPPED_ON))
                .toList();
        // The runner puts back settings and removes scripts only if it knows of the commands that change them.
        Set<String> commands = new HashSet<>(List.of(entry.subject().split("/", -1)[0], contextCommand));
        lines.stream()
                .filter(line -> !line.label().equals(InfoFields.FORMS))
                .flatMap(line -> line.texts().stream())
                .forEach(text -> commands.add(text.split(" ", 2)[0].toLowerCase(Locale.ROOT)));
        commands.remove("");
        return new GeneratedCase(
                GeneratedCase.FOLDER + "surface/" + entry.subject(),
                name,
                Set.copyOf(commands),
                inEachProtocol,
                entry.subject().endsWith("/accidents") ? Quirk.REPLY : Quirk.NONE,
                trial -> run(trial, all.get(0), visit -> reading.run(visit, lines)));
    }

    private static void run(Trial trial, Line first, Probe probe) throws IOException {
        boolean onEngine = trial.server().server().dialect() != null
                || trial.reference().server().dialect() != null;
        if (onEngine && first.label().equals(ENGINE_LACKS)) {
            throw trial.skip("the engine has no " + first.texts().get(0));
        } else if (trial.abilities().closesAfterError()) {
            throw trial.skip("needs a connection that outlives an error");
        } else if (first.label().equals(SKIPPED_ON)) {
            trial.skipOn(first.texts().get(0), first.texts().get(1));
        }
        ProbeRunner.run(trial, probe);
    }

    private static void send(Visit visit, List<Line> lines, Context context) throws IOException {
        RespConnection client = visit.connect();
        for (Line line : lines) {
            for (byte[][] command : line.commands()) {
                if (line.label().equals("given")) {
                    visit.require(client, command);
                } else {
                    context.run(
                            visit, client, command, Gist.valueOf(line.label().toUpperCase(Locale.ROOT)));
                }
            }
        }
    }
}
