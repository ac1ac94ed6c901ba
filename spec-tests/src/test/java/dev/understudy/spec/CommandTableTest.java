package dev.understudy.spec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.engine.Dialect;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.core.CommandTable;
import dev.understudy.engine.internal.core.CommandTable.Row;
import dev.understudy.engine.internal.table.Families;
import dev.understudy.engine.internal.table.UnsupportedCommands;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The engine's command table against real Redis's, against the fixtures, and against the docs. */
class CommandTableTest {
    private static final Path DOC = Path.of("../docs/commands.md");
    /** Name, arity, flags, first key, last key, step and ACL categories. */
    private static final int COMPARED_FIELDS = 7;

    private static final Suite FIXTURES = Suite.read(List.of(Path.of("../fixtures/commands")));
    private static final Map<String, List<Reply>> OF_REDIS = new TreeMap<>();
    private static final Map<String, List<Reply>> OF_ENGINE = new TreeMap<>();

    @BeforeAll
    static void askBoth() throws IOException {
        describe("bundled", OF_REDIS);
        describe("engine", OF_ENGINE);
    }

    @Test
    void everyRowEqualsRedissRow() {
        assertThat(OF_ENGINE).isNotEmpty();
        assertThat(OF_ENGINE.keySet().stream()
                        .filter(name -> !OF_ENGINE.get(name).equals(OF_REDIS.get(name))))
                .map(name -> "engine " + OF_ENGINE.get(name) + "\n redis " + OF_REDIS.get(name))
                .isEmpty();
    }

    @Test
    void everyCommandOfRedisIsInTheTableOrRefusedByName() {
        Set<String> refused = new HashSet<>(UnsupportedCommands.CLUSTER);
        UnsupportedCommands.BY_REASON.values().forEach(refused::addAll);

        assertThat(OF_REDIS.keySet().stream()
                        .filter(name -> !OF_ENGINE.containsKey(name))
                        .filter(name -> !refused.contains(name) && !refused.contains(name.replaceFirst("\\|.*", ""))))
                .isEmpty();
        assertThat(refused).isSubsetOf(OF_REDIS.keySet()).doesNotContainAnyElementsOf(OF_ENGINE.keySet());
    }

    @Test
    void everyCommandAndSubcommandHasAFixture() {
        // Some steps stand for a great many arguments, so each is spelled out once for all dialects.
        List<byte[][]> heads = FIXTURES.files().stream()
                .flatMap(file -> file.fixture().cases().stream())
                .flatMap(each -> each.steps().stream())
                .flatMap(step ->
                        step.action() instanceof Action.Run run ? Stream.<byte[][]>of(run.command()) : Stream.empty())
                .map(command -> Arrays.copyOf(command, Math.min(command.length, 2)))
                .toList();
        for (Dialect dialect : Dialect.values()) {
            List<String> covered = heads.stream()
                    .flatMap(head -> Stream.ofNullable(table(dialect).find(head)))
                    .flatMap(command -> Stream.of(command.name(), command.name().split("\\|", 2)[0]))
                    .distinct()
                    .toList();
            assertThat(names(dialect)).as("%s", dialect).isSubsetOf(covered);
        }
    }

    /** Each command is tried for users who may only read or only write its first key, or its others. */
    @Test
    void everyCommandNeedsTheRightsToItsKeysThatItNeedsInRedis() throws IOException {
        List<String> tries = new ArrayList<>();
        for (String rules : List.of("%W~a ~b ~1", "%R~a ~b ~1", "~a %R~b %R~1", "~a %W~b %W~1")) {
            tries.add("ACL SETUSER u reset +@all " + rules);
            OF_ENGINE.forEach((name, row) -> {
                List<String> words = new ArrayList<>(List.of(name.split("\\|")));
                int arity = (int) ((Reply.Int) row.get(1)).value();
                boolean counted = row.get(2).toString().contains("movablekeys");
                words.addAll(
                        counted && row.get(3).equals(Reply.integer(0))
                                ? List.of("1", "1")
                                : List.of(name.equals("bitop") ? "AND a" : "a"));
                while (words.size() < (arity < 0 ? 2 - arity : arity)) {
                    words.add(counted ? "1" : "b");
                }
                tries.add("ACL DRYRUN u " + String.join(" ", words));
            });
        }

        assertThat(answers("engine", tries))
                .containsExactlyElementsOf(answers("bundled", tries))
                .anyMatch(answer -> answer.contains("'b' key"));
    }

    private static List<String> answers(String target, List<String> commands) throws IOException {
        try (Target server = TargetSpec.parse(target).start();
                RespConnection connection = server.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            List<String> answers = new ArrayList<>();
            for (String command : commands) {
                answers.add(command + ": " + Fields.text(connection.call(command.split(" "))));
            }
            return answers;
        }
    }

    @Test
    void theDocsListTheTable() throws IOException {
        if (Boolean.getBoolean("docs.update")) {
            Files.writeString(DOC, page());
        }

        assertThat(DOC).as("write it again with mvn verify -Ddocs.update=true").hasContent(page());
    }

    private static String page() {
        StringBuilder page =
                new StringBuilder("""
                # Commands

                The engine has these %d commands, each with all its options. [The engine](engine.md) says where it differs
                from Redis. This page is generated from the command table.

                | Family | Commands |
                |---|---|
                """.formatted(table(Dialect.REDIS_7_0).rows().size()));
        table(Dialect.REDIS_7_0).rows().stream()
                .collect(Collectors.groupingBy(
                        Row::family,
                        TreeMap::new,
                        Collectors.mapping(CommandTableTest::entry, Collectors.joining(", "))))
                .forEach((family, commands) -> page.append("| %s | %s |\n".formatted(family, commands)));
        page.append("\n## Added by dialects\n\n| Dialect | Commands beyond those above |\n|---|---|\n");
        for (Dialect dialect : EnumSet.complementOf(EnumSet.of(Dialect.REDIS_7_0))) {
            Set<String> added = names(dialect);
            added.removeAll(names(Dialect.REDIS_7_0));
            page.append("| `%s` | %s |\n".formatted(dialect, upper(added)));
        }
        page.append(
                "\n## Refused\n\nThese get an error that gives the reason, except in a [dialect](versions.md) that adds them above.\n\n| The engine has no | Commands |\n|---|---|\n");
        UnsupportedCommands.BY_REASON.forEach(
                (reason, names) -> page.append("| %s | %s |\n".formatted(reason, upper(names))));
        UnsupportedCommands.ADDITIONS.forEach(
                each -> page.append("| %s | %s |\n".formatted(each.reason(), upper(each.names()))));
        return page.append("| cluster mode | %s |\n".formatted(upper(UnsupportedCommands.CLUSTER)))
                .toString();
    }

    private static CommandTable table(Dialect dialect) {
        return Families.table(DialectSpec.valueOf(dialect.name()));
    }

    private static Set<String> names(Dialect dialect) {
        return table(dialect).rows().stream()
                .flatMap(row -> Stream.concat(Stream.of(row), row.subcommands().values().stream()))
                .map(row -> row.command().name())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String entry(Row row) {
        String name = upper(List.of(row.command().name()));
        return row.subcommands().isEmpty()
                ? name
                : name + " (" + upper(row.subcommands().keySet()) + ")";
    }

    private static String upper(Collection<String> names) {
        return String.join(", ", names).replace('|', ' ').toUpperCase(Locale.ROOT);
    }

    private static void describe(String target, Map<String, List<Reply>> rows) throws IOException {
        try (Target server = TargetSpec.parse(target).start();
                RespConnection connection = server.endpoint().connect(Protocol.RESP3, Duration.ofSeconds(30))) {
            collect(connection.call("COMMAND"), rows);
        }
    }

    private static void collect(Reply commands, Map<String, List<Reply>> rows) {
        for (Reply command : ((Reply.Aggregate) commands).elements()) {
            List<Reply> fields = ((Reply.Aggregate) command).elements();
            rows.put(((Reply.Bulk) fields.get(0)).text(), fields.subList(0, COMPARED_FIELDS));
            collect(fields.get(fields.size() - 1), rows);
        }
    }
}
