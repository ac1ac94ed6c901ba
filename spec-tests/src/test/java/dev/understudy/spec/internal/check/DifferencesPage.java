package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.target.Release;
import dev.understudy.core.internal.target.ServerInfo;
import dev.understudy.engine.Dialect;
import dev.understudy.spec.internal.expect.Excerpt;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.FixtureWriter;
import dev.understudy.spec.internal.fixture.Gate;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes docs/differences.md from the gates and the doc errata in a suite. */
final class DifferencesPage {
    private static final int CELL = 64;
    /** How much of what two replies have in common is shown before they part. */
    private static final int CONTEXT = 16;

    private static final String INTRODUCTION = """
            # Where servers and their docs differ

            This page is generated from the fixtures, whose replies were recorded on the releases that
            [Versions](versions.md) names. Each server is compared with its previous release, or with the Redis that it forked from.
            Each row is a case, and shows its first step that differs, in the [fixtures' notation](fixtures.md#expectations). Long replies
            are cut to the part that differs, and the link leads to the whole case.
            [`check`](versions.md#moving-from-one-server-to-another) makes such a list for two running servers.
            """;

    /**
     * What a server cannot have meant.
     *
     * @param inCase the name of the case that records it, which the tables of changes leave out, or else empty
     */
    private record Bug(String servers, String what, String handling, String inCase) {}

    private static final List<Bug> BUGS = List.of(
            new Bug(
                    "Redis 7.4.1",
                    "`FUNCTION FLUSH` can crash it after a function has passed nil to a command",
                    "The case is skipped",
                    ""),
            new Bug(
                    "Redis 8.2.3",
                    "`XTRIM` and `XADD` trim nothing where `~` meets `DELREF` or `ACKED`",
                    "The engine does the same",
                    ""),
            new Bug(
                    "Redis 8.2.3",
                    "`ACKED` can keep an entry for a group that has been destroyed",
                    "The engine deletes it, and no fixture tests this",
                    ""),
            new Bug(
                    "Valkey 8.0 and 8.1",
                    "An array that follows a line of spaces is read as inline commands",
                    "The case is skipped",
                    ""),
            new Bug(
                    "Valkey 8.1.1",
                    "`MONITOR` leaves quotes and backslashes unescaped in a printable argument",
                    "The case is skipped",
                    ""),
            new Bug(
                    "Valkey 8.1.1 and 9.1.2",
                    "The byte 0xff is dropped from an inline command",
                    "The case is skipped",
                    ""),
            new Bug(
                    "Valkey 9.1.2",
                    "`redis.log` in the body of a library crashes it during `FUNCTION LOAD`",
                    "The case is skipped",
                    ""),
            new Bug(
                    "Redict 7.3.6",
                    "Invalidations in RESP2 name the channel `__redict__:invalidat`",
                    "The engine does the same",
                    "TRACKING redirects to a subscriber"),
            new Bug(
                    "Redis 8.0.2, Valkey 8.1.1 and Redict 7.3.6",
                    "A `RESTORE` whose time to live overflows keeps the key, where other builds drop it",
                    "The case runs on Redis 7.0 only",
                    ""));

    private final Suite suite;
    private final StringBuilder page = new StringBuilder(INTRODUCTION);

    private DifferencesPage(Suite suite) {
        this.suite = suite;
    }

    static String of(Suite suite) {
        DifferencesPage writer = new DifferencesPage(suite);
        writer.addBugs();
        writer.addChanges();
        writer.addRequirements();
        writer.addErrata();
        return writer.page.toString();
    }

    private void addChanges() {
        Stream.of(Dialect.values())
                .filter(server -> server != Dialect.REDIS_7_0)
                .sorted(Comparator.comparing(
                        (Dialect server) -> !server.server().equals("redis")))
                .forEach(server -> addChanges(server, predecessor(server)));
    }

    private static Dialect predecessor(Dialect server) {
        return Stream.of(Dialect.values())
                .filter(each -> each.server().equals(server.server())
                        && Release.of(each).compareTo(Release.of(server)) < 0)
                .max(Comparator.comparing(Release::of))
                .orElse(Dialect.REDIS_7_2);
    }

    private void addChanges(Dialect server, Dialect before) {
        List<String> rows = new ArrayList<>();
        for (Suite.Source file : suite.files()) {
            for (Case each : file.chosen()) {
                List<Step> steps = each.steps().stream()
                        .filter(step -> !step.except().isEmpty()) // Writing an answer out is slow.
                        .filter(step -> !answer(step, server).equals(answer(step, before)))
                        .toList();
                if (!steps.isEmpty()
                        && running(file, each).containsAll(List.of(server, before))
                        && BUGS.stream()
                                .noneMatch(bug ->
                                        bug.inCase.equals(each.name()) && bug.servers.startsWith(name(server)))) {
                    rows.add(change(file, each, steps, before, server));
                }
            }
        }
        addTable(name(server) + " against " + name(before), List.of("Case", "Step", "Was", "Is"), rows);
    }

    private void addBugs() {
        addTable(
                "Bugs of the servers",
                List.of("Server", "Bug", "In Understudy"),
                BUGS.stream()
                        .map(bug -> row(bug.servers, bug.what, bug.handling))
                        .toList());
    }

    private static String change(Suite.Source file, Case played, List<Step> steps, Dialect before, Dialect server) {
        Step step = steps.get(0);
        String was = answer(step, before);
        String is = answer(step, server);
        int from = partingOf(was, is);
        return row(
                link(file) + ": " + text(played.name()),
                code(Excerpt.describe(step.action()), 0)
                        + (steps.size() > 1 ? " and " + (steps.size() - 1) + " more" : ""),
                code(was, from),
                code(is, from));
    }

    private void addRequirements() {
        Map<String, Set<String>> files = new TreeMap<>();
        for (Suite.Source file : suite.files()) {
            file.chosen().stream()
                    .map(each -> running(file, each))
                    .filter(servers -> !servers.isEmpty() && servers.size() < Dialect.values().length)
                    .forEach(servers -> files.computeIfAbsent(names(servers), key -> new TreeSet<>())
                            .add(link(file)));
        }
        addTable(
                "Cases that only some servers run",
                List.of("Servers", "Files with such cases"),
                files.entrySet().stream()
                        .map(entry -> row(entry.getKey(), String.join(", ", entry.getValue())))
                        .toList());
    }

    private void addErrata() {
        List<String> rows = new ArrayList<>();
        for (Suite.Source file : suite.files()) {
            for (Case each : file.chosen()) {
                Map<Integer, List<Dialect>> wrongOn = new TreeMap<>();
                Map<Integer, CaseResult.Erratum> errata = new HashMap<>();
                for (Dialect server : running(file, each)) {
                    for (CaseResult.Erratum erratum : Errata.of(file, each, ServerInfo.of(server), List.of())) {
                        errata.putIfAbsent(erratum.line(), erratum);
                        wrongOn.computeIfAbsent(erratum.line(), line -> new ArrayList<>())
                                .add(server);
                    }
                }
                wrongOn.forEach((line, servers) -> rows.add(erratum(file, errata.get(line), servers)));
            }
        }
        addTable("Where vendors' docs are wrong", List.of("Page", "Step", "The page says", "Real reply", "On"), rows);
    }

    private static String erratum(Suite.Source file, CaseResult.Erratum erratum, List<Dialect> servers) {
        return row(
                text(Objects.toString(erratum.source(), "")) + ": " + link(file),
                code(erratum.step(), 0),
                erratum.documented()
                        .lines()
                        .map(line -> line.matches("[\"(].*") ? code(line, 0) : text(line))
                        .collect(Collectors.joining("<br>")),
                code(erratum.actual().replace('\n', ' '), 0),
                servers.size() == Dialect.values().length ? "all" : names(servers));
    }

    private void addTable(String title, List<String> columns, List<String> rows) {
        page.append("\n## ").append(title).append("\n\n").append(row(columns.toArray(String[]::new)));
        page.append("|---".repeat(columns.size())).append("|\n");
        rows.forEach(page::append);
    }

    private static List<Dialect> running(Suite.Source file, Case played) {
        return Stream.of(Dialect.values())
                .filter(server -> Stream.of(file.fixture().requires(), played.requires())
                        .allMatch(gates -> Gate.anyAdmits(gates, ServerInfo.of(server))))
                .toList();
    }

    private static String answer(Step step, Dialect server) {
        Expected expected = step.expectedOf(ServerInfo.of(server));
        return expected == null ? "" : FixtureWriter.inline(expected).replaceFirst("^reply: ", "");
    }

    /** Where to start showing two replies, so that the place where they part is in sight. */
    private static int partingOf(String one, String other) {
        int common = Arrays.mismatch(one.toCharArray(), other.toCharArray());
        return common < CELL - CONTEXT ? 0 : common - CONTEXT;
    }

    private static String names(List<Dialect> servers) {
        return servers.stream()
                .map(DifferencesPage::name)
                .collect(Collectors.joining(", "))
                .replaceFirst(", (?=[^,]*$)", " and ");
    }

    private static String name(Dialect server) {
        return ServerInfo.of(Release.of(server)).displayName();
    }

    private static String link(Suite.Source file) {
        return "[" + text(file.name().replaceAll(".*/|\\.yaml$", "")) + "](../" + file.name() + ")";
    }

    private static String code(String whole, int from) {
        int to = Math.min(whole.length(), from + CELL);
        String shown = ((from > 0 ? "…" : "") + whole.substring(from, to) + (to < whole.length() ? "…" : ""))
                .replace("|", "\\|");
        String fence = "`";
        while (shown.contains(fence)) {
            fence += "`";
        }
        String padding = fence.length() > 1 ? " " : "";
        return fence + padding + shown + padding + fence;
    }

    private static String text(String plain) {
        return plain.replaceAll("[\\\\`*_<\\[\\]|&$]", "\\\\$0");
    }

    private static String row(String... cells) {
        return "| " + String.join(" | ", cells) + " |\n";
    }
}
