package dev.understudy.benchmarks;

import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Case;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Step;
import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code check} against the simplest other way to send the suite's commands: one redis-cli process for each case. */
final class CheckSuite {
    /** One redis-cli cannot play a case with these in it, or would wait for ever. */
    private static final Pattern NOT_FOR_CLI = Pattern.compile(
            "(?is)(b[lrz]\\w+|xread\\w* .*block|[ps]?subscribe|monitor|wait|shutdown|quit|client (pause|reply)|config set)\\b.*");

    private CheckSuite() {}

    static void run() throws Exception {
        Path fixtures = Tools.ROOT.resolve("fixtures");
        List<String> scripts = new ArrayList<>();

        for (Suite.Source file : Suite.read(List.of(fixtures)).files()) {
            for (Case each : file.fixture().cases()) {

                scripts.add(script(file.fixture().setup(), each));
            }
        }
        Table.start(
                "The suite of " + scripts.size() + " cases", "Run", "redis-cli, s", "check, s", "check ÷ redis-cli");
        try (MeasuredServer redis = MeasuredServer.redis()) {
            Callable<Double> cli = () -> SideBySide.seconds(() -> play(scripts, redis));
            SideBySide<Double> rounds = SideBySide.of(List.of(
                    cli, check(fixtures.toString()), check(fixtures.toString(), "--resp", "2", "--reference", "none")));
            row("Both servers, both protocols", rounds, 1);
            row("One server and one protocol, as redis-cli", rounds, 2);
        }
    }

    private static void row(String name, SideBySide<Double> rounds, int run) {
        Table.row(name, rounds.median(0, s -> s), rounds.median(run, s -> s), rounds.ratio(run, 0, s -> s));
    }

    static Callable<Double> check(String... arguments) {
        List<String> command = Stream.concat(Stream.of(Tools.LAUNCHER, "check"), Stream.of(arguments))
                .toList();
        return () -> SideBySide.seconds(() -> Tools.run(command, ""));
    }

    /** Leaves out whatever waits, which only favours redis-cli. */
    private static String script(List<Step> setup, Case each) {
        return Stream.concat(setup.stream(), each.steps().stream())
                .flatMap(step -> step.action() instanceof Action.Run run && step.expected() != Expected.Event.BLOCKS
                        ? Stream.of(CliQuoting.join(run.command()))
                        : Stream.empty())
                .filter(line -> !NOT_FOR_CLI.matcher(line).matches() && !line.contains("while true"))
                .collect(Collectors.joining("\n", "FLUSHALL\n", "\n"));
    }

    private static int play(List<String> scripts, MeasuredServer redis) throws IOException, InterruptedException {
        for (String script : scripts) {
            Tools.run(List.of("redis-cli", "-p", "" + redis.port()), script);
        }
        return scripts.size();
    }
}
