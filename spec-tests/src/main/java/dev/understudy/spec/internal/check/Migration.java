package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.CommandSpec;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.engine.Dialect;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.expect.Expectations;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Printable;
import dev.understudy.spec.internal.fixture.Quirk;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What changes on a move from the reference to a target of another release. Gates and dialects hold each server to its
 * own release, so none of this fails a case.
 *
 * @param from the reference's name and version
 * @param to the target's
 */
public record Migration(String from, String to, List<Change> changes) {
    /** From what an application is likeliest to notice. */
    public enum Kind implements Labelled {
        REMOVED("Commands that are gone"),
        REPLY("Other replies"),
        SEQUENCES("Generated cases with other replies"),
        ONLY_BEFORE("Cases that only the reference runs"),
        WORDING("Other wording of errors"),
        QUIRK("Other internals and accidents"),
        ADDED("New commands"),
        ONLY_AFTER("Cases that only the target runs");

        private final String heading;

        Kind(String heading) {
            this.heading = heading;
        }

        public String heading() {
            return heading;
        }
    }

    /**
     * One change.
     *
     * @param subject a command, a step or the name of a case
     * @param place {@code file:line}, or empty for a whole command
     * @param before the reference's reply, or empty unless the subject is a step
     */
    public record Change(Kind kind, String subject, String place, String before, String after) {}

    /** A server, with the commands that it lists. */
    record Side(ServerInfo server, CommandCatalog catalog) {
        Set<String> commands() {
            return catalog.all().stream().map(CommandSpec::name).collect(Collectors.toCollection(TreeSet::new));
        }
    }

    /** Whether these are two releases of the products that the gates speak of. The engine is none. */
    static boolean isBetween(ServerInfo from, ServerInfo to) {
        return !from.release().equals(to.release())
                && Stream.of(from, to)
                        .allMatch(side -> Stream.of(Dialect.values())
                                .anyMatch(dialect -> dialect.server().equals(side.product())));
    }

    static Migration of(Side from, Side to, List<Suite.Source> sources, List<CaseResult> results, int target) {
        List<Change> changes = new ArrayList<>(lacking(Kind.REMOVED, from, to));
        changes.addAll(lacking(Kind.ADDED, to, from));
        Map<String, Suite.Source> files =
                sources.stream().collect(Collectors.toMap(Suite.Source::name, file -> file, (one, same) -> one));
        for (CaseResult result : results) {
            CaseResult.TargetResult own = result.targetResults().get(target);
            Suite.Source file = files.get(result.file());
            if (file != null) {
                file.chosen().stream()
                        .filter(each -> each.line() == result.line())
                        .forEach(each -> changes.addAll(inCase(from.server, to.server, file, each, own)));
            } else if (own.ran() && own.note().contains(to.server.nearestDialect() + " does")) {
                changes.add(new Change(Kind.SEQUENCES, result.name(), result.file(), "", ""));
            }
        }
        changes.sort(Comparator.comparing(Change::kind));
        return new Migration(from.server.displayName(), to.server.displayName(), changes);
    }

    /** A server that will not list its commands is not taken to have none. */
    private static List<Change> lacking(Kind kind, Side with, Side without) {
        Set<String> others = without.commands();
        boolean listsSubcommands = others.stream().anyMatch(name -> name.contains("|"));
        return with.commands().stream()
                .filter(name -> !others.isEmpty() && !others.contains(name))
                .filter(name -> !name.contains("|") || (listsSubcommands && others.contains(name.split("\\|", -1)[0])))
                .map(name ->
                        new Change(kind, Printable.of(name.replace('|', ' ').toUpperCase(Locale.ROOT)), "", "", ""))
                .toList();
    }

    /** A step counts only if its case passed, since only then have both servers given what is recorded for them. */
    private static List<Change> inCase(
            ServerInfo from, ServerInfo to, Suite.Source file, Case played, CaseResult.TargetResult result) {
        Predicate<ServerInfo> runs = server ->
                Gate.anyAdmits(file.fixture().requires(), server) && Gate.anyAdmits(played.requires(), server);
        if (runs.test(from) != runs.test(to)) {
            Kind kind = runs.test(from) ? Kind.ONLY_BEFORE : Kind.ONLY_AFTER;
            return List.of(new Change(kind, Printable.of(played.name()), file.name() + ":" + played.line(), "", ""));
        }
        List<Change> changes = new ArrayList<>();
        Protocol protocol = played.protocols().get(0);
        for (Step step : result.status() == CaseResult.Status.PASSED ? played.steps() : List.<Step>of()) {
            Expected before = step.expectedOf(from);
            Expected after = step.expectedOf(to);
            if (before != null && after != null && !before.equals(after)) {
                changes.add(new Change(
                        kindOf(
                                step,
                                Expectations.exactReply(before, protocol),
                                Expectations.exactReply(after, protocol)),
                        Excerpt.describe(step.action()),
                        file.name() + ":" + step.line(),
                        Excerpt.of(before, protocol),
                        Excerpt.of(after, protocol)));
            }
        }
        return changes;
    }

    private static Kind kindOf(Step step, @Nullable Reply before, @Nullable Reply after) {
        if (step.quirk() == Quirk.REPLY
                || (step.action() instanceof Action.Run run
                        && Traits.of(run.command()).has(Trait.INTERNALS))) {
            return Kind.QUIRK;
        }
        if (before instanceof Reply.Err was && after instanceof Reply.Err is) {
            return was.code().equals(is.code()) ? Kind.WORDING : step.quirk() == Quirk.ERROR ? Kind.QUIRK : Kind.REPLY;
        }
        return Kind.REPLY;
    }
}
