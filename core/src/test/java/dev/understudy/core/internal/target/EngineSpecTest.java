package dev.understudy.core.internal.target;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.Dialect;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class EngineSpecTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            redis,     7.0.2,  7.0.2,  redis-7.0,  true
            redis,     7.2.6,  7.2.6,  redis-7.2,  true
            redis,     7.4.9,  7.4.9,  redis-7.4,  true
            valkey,    8.0.1,  7.2.4,  valkey-8.0, true
            redis,     6.2.14, 6.2.14, redis-7.0,  false
            redis,     10.0.0, 10.0.0, redis-8.2,  false
            valkey,    7.2.5,  7.2.4,  redis-7.2,  false
            valkey,    8.1.0,  7.2.4,  valkey-8.1, true
            valkey,    9.0.1,  7.2.4,  valkey-9,   false
            valkey,    9.1.0,  7.2.4,  valkey-9,   true
            redict,    7.3.0,  7.2.4,  redict-7.3, true
            dragonfly, 1.21.2, 7.4.0,  redis-7.4,  false
            unknown,   '',     '',     redis-7.0,  false
            """)
    void followsTheNearestDialectAndSaysWhenItIsNotExact(
            String product, String version, String claimed, String dialect, boolean exact) {
        List<String> notes = new ArrayList<>();

        assertThat(TargetSpec.parse("engine").following(new ServerInfo(product, version, claimed, ""), notes::add))
                .hasToString("engine:" + dialect);
        assertThat(notes).hasSize(exact ? 0 : 1).allMatch(note -> note.contains("nearest, " + dialect));
    }

    @ParameterizedTest
    @EnumSource(Dialect.class)
    void anEngineReachedByItsAddressIsKnownByItsDialect(Dialect dialect) {
        try (Target engine = TargetSpec.parse("engine:" + dialect).start();
                Target reached = TargetSpec.parse(engine.endpoint().toString()).start()) {
            assertThat(reached.server().dialect()).isEqualTo(dialect);
        }
    }
}
