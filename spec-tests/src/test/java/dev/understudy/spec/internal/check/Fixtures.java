package dev.understudy.spec.internal.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.spec.internal.fixture.Fixture;
import dev.understudy.spec.internal.fixture.FixtureReader;
import dev.understudy.spec.internal.fixture.Suite;
import java.nio.file.Path;

/** Builds small fixtures for tests. */
public final class Fixtures {
    private Fixtures() {}

    /** A file of one case with these steps, the first of which is on line 4. */
    public static Suite.Source withSteps(String steps) {
        return of("cases:\n- name: c\n  steps:\n" + steps.indent(2));
    }

    public static Suite.Source of(String yaml) {
        Fixture fixture = FixtureReader.read("f.yaml", yaml.getBytes(UTF_8));
        return new Suite.Source("f.yaml", Path.of("f.yaml"), fixture, fixture.cases());
    }
}
