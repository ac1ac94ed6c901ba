package dev.understudy.spec.internal.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.spec.internal.fixture.Suite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class DifferencesPageTest {
    private static final Path DOC = Path.of("../docs/differences.md");

    @Test
    void theDocsFollowTheFixtures() throws IOException {
        String page = DifferencesPage.of(Suite.packed());
        if (Boolean.getBoolean("docs.update")) {
            Files.writeString(DOC, page);
        }

        assertThat(Files.readString(DOC))
                .as("write it again with mvn verify -Ddocs.update=true")
                .isEqualTo(page);
    }
}
