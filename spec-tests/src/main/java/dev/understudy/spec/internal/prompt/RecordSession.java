package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.check.CaseResult;
import dev.understudy.spec.internal.check.KnownFailures;
import dev.understudy.spec.internal.check.Runner;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import dev.understudy.spec.internal.importing.CommandFilter;
import dev.understudy.spec.internal.importing.page.Typography;
import dev.understudy.spec.internal.importing.transcript.CommandText;
import dev.understudy.spec.internal.play.Player;
import dev.understudy.spec.internal.recorder.Recorder;
import dev.understudy.spec.internal.report.Report;
import dev.understudy.spec.internal.report.TextReport;
import java.io.PrintWriter;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes lines, and makes cases of them. It erases both servers' data, so the caller checks first that it may. A signal
 * may finish it from another thread.
 */
public final class RecordSession implements AutoCloseable {
    static final List<String> DIRECTIVES = List.of(":case", ":undo", ":help", ":quit");

    private static final String HELP = """
            :case [NAME]  save this case, and start another on empty servers
            :undo         take back the last command
            :quit         save and leave, as Ctrl-D does""";
    private static final int MAX_WORDS_IN_NAME = 4;

    private final Target target;
    private final Target reference;
    private final FixtureFile fixtureFile;
    private final PrintWriter out;
    private final CommandCatalog catalog;
    private final CommandFilter filter;
    private final Draft draft;
    private String name = "";
    private int saved;
    private boolean differed;
    private boolean over;
    private boolean echoes;

    public RecordSession(Target target, Target reference, FixtureFile fixtureFile, PrintWriter out) {
        this.target = target;
        this.reference = reference;
        this.fixtureFile = fixtureFile;
        this.out = out;
        this.catalog = CommandFilter.catalogOf(reference);
        this.filter = new CommandFilter(catalog, reference.server());
        this.draft = new Draft(target, reference, fixtureFile);
        new TextReport(out, Report.labels(List.of(target)), TextReport.Style.PLAIN)
                .begin(Printable.of(reference.description()));
    }

    /**
     * Saves what is left, and returns whether the target agreed on every case.
     *
     * @throws CannotRunException with the commands in its message, if they cannot be saved
     */
    public synchronized boolean finish() {
        over = true;
        try {
            save();
        } catch (CannotRunException e) {
            String commands = draft.exchanges().stream()
                    .map(each -> "\n" + Printable.of(each.run().line()))
                    .collect(Collectors.joining());
            throw new CannotRunException(
                    e.getMessage() + (commands.isEmpty() ? "" : "\nThese commands were not saved:" + commands), e);
        }
        return !differed;
    }

    @Override
    public synchronized void close() {
        draft.close();
    }

    Completion completion() {
        return new Completion(catalog, reference.endpoint());
    }

    /** For commands that nobody saw typed. */
    synchronized void echoCommands() {
        echoes = true;
    }

    synchronized boolean isOver() {
        return over;
    }

    synchronized boolean hasRecorded() {
        return saved > 0 || !draft.exchanges().isEmpty();
    }

    synchronized String prompt() {
        return "step " + (draft.exchanges().size() + 1) + "> ";
    }

    /** Takes a command, a directive or a comment. Returns why it was refused, or null. */
    @Nullable
    String accept(String typed) {
        return accept(typed, null);
    }

    /** The same in this database, if one is given. */
    synchronized @Nullable String accept(String typed, @Nullable String database) {
        String line = Typography.withPlainSpaces(typed).strip();
        if (over || line.isEmpty() || line.startsWith("#")) {
            return null;
        }
        if (line.matches("(?i)quit|exit")) {
            return direct(":quit");
        }
        if (line.startsWith(":")) {
            return direct(line.split("\\s+", 2));
        }
        String refusal = database == null || database.equals(draft.database())
                ? null
                : run(Action.DEFAULT_CLIENT, "SELECT " + database);
        return refusal == null ? run(Action.DEFAULT_CLIENT, CommandText.clean(line)) : refusal;
    }

    private @Nullable String direct(String... words) {
        switch (words[0].toLowerCase(Locale.ROOT)) {
            case ":case" -> {
                save();
                name = words.length > 1 ? words[1] : "";
            }
            case ":undo" ->
                out.println(
                        draft.exchanges().isEmpty()
                                ? "nothing to undo in this case"
                                : "took back " + Printable.of(draft.undo().run().line()));
            case ":help" -> out.println(HELP);
            case ":quit" -> over = true;
            default -> {
                return Printable.of(words[0]) + " is none of " + String.join(", ", DIRECTIVES);
            }
        }
        return null;
    }

    /** Takes a command in redis-cli's quoting. Returns why it was refused, or null. */
    synchronized @Nullable String run(String client, String line) {
        byte[][] command;
        try {
            command = CliQuoting.split(line);
        } catch (IllegalArgumentException e) {
            return e.getMessage();
        }
        String refusal = filter.refusal(command);
        if (refusal == null) {
            Draft.Exchange exchange = draft.add(new Action.Run(client, line));
            refusal = CommandFilter.refusal(command, exchange.reference());
            if (refusal == null) {
                if (echoes) {
                    out.println("> " + Printable.of(line));
                }
                show("reference", exchange.reference());
                show("target", exchange.target());
                return null;
            }
            draft.undo();
        }
        return Printable.of(Ascii.upper(command[0]) + " " + refusal);
    }

    private void show(String label, Answer answer) {
        out.println("%-11s%s".formatted(label, Excerpt.of(answer).replace("\n", "\n" + " ".repeat(11))));
    }

    private void save() {
        if (draft.exchanges().isEmpty()) {
            return;
        }
        draft.close();
        Fixture fixture = fixtureFile.read();
        Case recorded;
        try (Recorder recorder = new Recorder(reference)) {
            String unused = Case.unusedName(name.isEmpty() ? defaultName() : name, fixture.cases());
            recorded = recorder.record(fixture.setup(), Case.of(unused, draft.steps()));
        }
        Suite.Source file = fixtureFile.append(recorded);
        saved++;
        out.println("saved '" + Printable.of(recorded.name()) + "' to " + file.name());
        noteSurprises(file);
        draft.clear();
        check(file);
    }

    private String defaultName() {
        return draft.exchanges().stream()
                .map(each -> each.run().name())
                .distinct()
                .limit(MAX_WORDS_IN_NAME)
                .collect(Collectors.joining(", "));
    }

    /** A case is recorded without the pauses of typing, in which a key may have expired. */
    private void noteSurprises(Suite.Source file) {
        List<Step> steps = file.chosen().get(0).steps();
        for (int i = 0; i < steps.size(); i++) {
            Expected expected = Objects.requireNonNull(steps.get(i).expected());
            if (!Expectations.accepts(expected, draft.exchanges().get(i).reference())) {
                out.println(file.name() + ":" + steps.get(i).line()
                        + ": run without pauses, this gives another reply than you saw. If time must pass,"
                        + " add a 'wait' step and run check --update");
            }
        }
    }

    /** The verdict is check's, which knows where two correct servers may differ. */
    private void check(Suite.Source file) {
        Runner.Options options =
                new Runner.Options(EnumSet.allOf(Protocol.class), Player.DEFAULT_TIMEOUT, KnownFailures.NONE);
        try (Runner runner = new Runner(List.of(target), reference, options, out::println)) {
            CaseResult result = runner.run(file, file.chosen().get(0));
            CaseResult.TargetResult targetResult = result.targetResults().get(0);
            differed |= targetResult.status() == CaseResult.Status.FAILED;
            out.println("on the target: " + targetResult.status().label());
            TextReport.describe(result, targetResult.failures()).lines().forEach(out::println);
        }
    }
}
