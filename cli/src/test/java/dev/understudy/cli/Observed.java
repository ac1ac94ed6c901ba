package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.spec.FixtureTests;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicNode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What this build offers, seen from outside, as lists of one fact a line. A {@link Release} keeps such lists. */
final class Observed {
    /** What the runs start from. Unlike a release's files, these grow with the formats. */
    static final Path DRAFTS = Path.of("src/test/release-drafts");

    private Observed() {}

    static Set<String> flags() {
        Set<String> facts = new TreeSet<>();
        addFlags(facts, "understudy", Understudy.commandLine().getCommandSpec());
        return facts;
    }

    private static void addFlags(Set<String> facts, String name, CommandSpec command) {
        facts.add(name);
        if (command.requiredArgs().isEmpty()) {
            facts.add(name + " needs no argument");
        }
        command.positionalParameters().forEach(each -> facts.add(name + " takes an argument at " + each.index()));
        for (OptionSpec option : command.options()) {
            for (String flag : option.names()) {
                facts.add(name + " " + flag + (option.arity().max() == 0 ? " takes no value" : " takes a value"));
                if (option.isMultiValue()) {
                    facts.add(name + " " + flag + " can be repeated");
                }
                if (option.splitRegex().equals(",")) {
                    facts.add(name + " " + flag + " takes a list with commas");
                }
            }
        }
        command.subcommands().forEach((word, sub) -> addFlags(facts, name + " " + word, sub.getCommandSpec()));
    }

    /** As a list of known failures names them. None is run. */
    static Set<String> packedCases() {
        try (Stream<DynamicNode> files = FixtureTests.packed().reference("none").against("engine")) {
            return files.flatMap(file -> ((DynamicContainer) file).getChildren())
                    .map(DynamicNode::getDisplayName)
                    .collect(Collectors.toCollection(TreeSet::new));
        }
    }

    static Set<String> reportFields(Path scratch) throws IOException {
        Set<String> facts = new TreeSet<>();
        Path fixture = Files.writeString(scratch.resolve("report.yaml"), """
                source: A page
                cases:
                  - {name: fails, steps: [{run: ECHO a, reply: b}]}
                  - {name: is skipped, requires: valkey, steps: [{run: PING, status: PONG}]}
                  - {name: has an erratum, steps: [{run: ECHO a, reply: a, documented: {reply: b}}]}
                """);
        addFields(facts, "", report(scratch, fixture, "--reference", "none"));
        // Only a reference of an unknown release brings out the fields of a likely version difference.
        try (var unknown = BundledRedis.start("--rename-command", "INFO", "", "--rename-command", "HELLO", "")) {
            addFields(facts, "", report(scratch, fixture, "--resp=2", "--reference", unknown.endpoint()));
        }
        return facts;
    }

    /** How each case of a release's fixtures ends, and which steps fail, with and without its known failures. */
    static Set<String> verdicts(Release release, Path scratch) {
        Set<String> facts = new TreeSet<>();
        for (String target : List.of("engine:redis-7.0", "engine:valkey-8.0")) {
            JsonNode report = report(scratch, release.folder(), "--reference", "none", "--target", target);
            addVerdicts(facts, "on " + target, report);
            for (JsonNode erratum : report.path("errata")) {
                facts.add("on %s, line %s of %s is an erratum: %s"
                        .formatted(target, erratum.path("line"), erratum.path("source"), erratum.path("documented")));
            }
        }
        Path known = release.file("known-failures.txt");
        addVerdicts(
                facts,
                "with known failures",
                report(scratch, release.folder(), "--reference", "none", "--known-failures", known));
        return facts;
    }

    private static void addVerdicts(Set<String> facts, String run, JsonNode report) {
        for (JsonNode each : report.at("/targets/0/cases")) {
            Set<String> steps = new TreeSet<>();
            for (JsonNode failure : each.path("failures")) {
                failure.path("resp").forEach(resp -> steps.add(failure.path("line") + "/RESP" + resp));
            }
            facts.add("%s, %s: %s%s"
                    .formatted(
                            run,
                            each.path("name"),
                            each.path("status").asString(),
                            steps.isEmpty() ? "" : " at lines " + steps));
        }
    }

    /** Adds each path in the JSON with its type. Command names, the keys of {@code by_command}, become {@code *}. */
    static void addFields(Set<String> facts, String path, JsonNode json) {
        String type = json.isIntegralNumber() ? "INTEGER" : json.getNodeType().name();
        facts.add((path.isEmpty() ? "." : path) + " " + type);
        if (json.isArray()) {
            json.forEach(element -> addFields(facts, path + "[]", element));
        }
        json.forEachEntry((name, value) -> addFields(facts, path + "." + name.replaceFirst("^[A-Z ]+$", "*"), value));
    }

    private static JsonNode report(Path scratch, Object... arguments) {
        Path json = scratch.resolve("report.json");
        run(
                1,
                Stream.concat(Stream.of("check", "--json", json), Stream.of(arguments))
                        .toArray());
        return JsonMapper.shared().readTree(json);
    }

    /** Runs {@code understudy}, requires this exit status, and returns what it printed. */
    static String run(int status, Object... arguments) {
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output, true);
        String[] words = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
        int actual = Understudy.commandLine().setOut(writer).setErr(writer).execute(words);
        assertThat(actual)
                .as("the exit status of understudy %s, which printed%n%s", String.join(" ", words), output)
                .isEqualTo(status);
        return output.toString();
    }
}
