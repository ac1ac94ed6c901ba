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
import java.util.HashMap;
import java.util.LinkedHashMap;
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

            This page is generated from the fixtures, whose replies were recorded on Redis 7.0.15, Redis 7.2.6, Redis 7.4.1
            and Valkey 8.0.1. [Versions](versions.md) says how. Each row is a case, and shows its first step that differs.
            Long replies are cut down to where they part; the link leads to the whole case.
            """;

    private final Suite suite;
    private final StringBuilder page = new StringBuilder(INTRODUCTION);

    private DifferencesPage(Suite suite) {
        this.suite = suite;
    }

    static String of(Suite suite) {
        DifferencesPage writer = new DifferencesPage(suite);
        writer.addChanges();
        writer.addRequirements();
        writer.addErrata();
        return writer.page.toString();
    }

    private void addChanges() {
        Map<String, List<String>> sections = new TreeMap<>();
        for (Suite.Source file : suite.files()) {
            for (Case each : file.chosen()) {
                List<Dialect> running = running(file, each);
                Map<List<Dialect>, List<Step>> byServers = new LinkedHashMap<>();
                each.steps()
                        .forEach(step -> byServers
                                .computeIfAbsent(differing(step, running), key -> new ArrayList<>())
                                .add(step));
                byServers.remove(List.of());
                byServers.forEach((servers, steps) -> sections.computeIfAbsent(
                                names(servers) + " against " + name(running.get(0)), key -> new ArrayList<>())
                        .add(change(file, each, steps, running.get(0), servers)));
            }
        }
        sections.forEach((title, rows) -> addTable(title, List.of("Case", "Step", "Was", "Is"), rows));
    }

    private static String change(
            Suite.Source file, Case played, List<Step> steps, Dialect base, List<Dialect> servers) {
        Step step = steps.get(0);
        String was = answer(step, base);
        Map<String, List<Dialect>> answers = servers.stream()
                .collect(
                        Collectors.groupingBy(server -> answer(step, server), LinkedHashMap::new, Collectors.toList()));
        int from = answers.keySet().stream()
                .mapToInt(is -> partingOf(was, is))
                .min()
                .orElseThrow();
        return row(
                link(file) + ": " + text(played.name()),
                code(Excerpt.describe(step.action()), 0)
                        + (steps.size() > 1 ? " and " + (steps.size() - 1) + " more" : ""),
                code(was, from),
                answers.entrySet().stream()
                        .map(is -> (answers.size() > 1 ? names(is.getValue()) + ": " : "") + code(is.getKey(), from))
                        .collect(Collectors.joining("<br>")));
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

    private static List<Dialect> differing(Step step, List<Dialect> running) {
        return running.stream()
                .filter(server -> !answer(step, server).equals(answer(step, running.get(0))))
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
