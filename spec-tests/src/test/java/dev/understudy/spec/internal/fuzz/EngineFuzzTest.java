package dev.understudy.spec.internal.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.fuzz.generate.CommandSyntax;
import dev.understudy.spec.internal.fuzz.generate.FuzzFeature;
import dev.understudy.spec.internal.fuzz.generate.Grammar;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineFuzzTest {
    @Test
    void theEngineAgreesWithRedisOnEveryCommandItHas(@TempDir Path folder) throws IOException {
        try (Target engine = TargetSpec.parse("engine").start();
                Target redis = BundledRedis.start()) {
            String[] commands = commandsOf(engine, redis);
            StringWriter report = new StringWriter();
            PrintWriter out = new PrintWriter(report);

            boolean agreed = new Fuzzer(
                            engine, redis, FuzzerTest.options(EnumSet.allOf(FuzzFeature.class), 20_000, commands))
                    .run(folder, out, out);

            assertThat(commands).contains("bitcount", "set", "multi");
            assertThat(agreed).as(report.toString()).isTrue();
        }
    }

    private static String[] commandsOf(Target engine, Target redis) throws IOException {
        try (RespConnection tested = engine.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30));
                RespConnection reference = redis.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(30))) {
            CommandCatalog catalog = CommandCatalog.read(tested);
            return Grammar.read(reference, CommandCatalog.read(reference)).select(List.of(), List.of()).stream()
                    .filter(syntax ->
                            CommandSyntax.nameOf(syntax.bare(), catalog).equals(syntax.name()))
                    .map(CommandSyntax::name)
                    .toArray(String[]::new);
        }
    }
}
