package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.proxy.internal.server.ProxyConfig;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class RelayOptionTest {
    @ParameterizedTest
    @CsvSource(
            nullValues = "direct",
            value = {
                "redis://localhost, '', direct",
                "redis+sentinel://localhost/main, '', direct",
                "redis://localhost, --order-wait-ms 0, direct",
                "redis://localhost, --order-wait-ms 5, 5",
                "redis://localhost, --relay ordered, 250",
                "bundled, '', 250",
                "bundled, --order-wait-ms 0, 0",
                "bundled, --relay=direct, direct",
            })
    void theRelayFollowsThePrimaryAndTheWait(String primary, String flags, Long waitMillis) {
        assertThat(config(primary, flags).orderWait())
                .isEqualTo(waitMillis == null ? null : Duration.ofMillis(waitMillis));
    }

    @Test
    void aWaitInTheDirectRelayIsRefused() {
        assertThatThrownBy(() -> config("bundled", "--relay direct --order-wait-ms 5"))
                .hasMessageContaining("--relay ordered");
    }

    private static ProxyConfig config(String primary, String flags) {
        return CommandLine.populateCommand(new ProxyOptions(), flags.isEmpty() ? new String[0] : flags.split(" ", -1))
                .config(TargetSpec.parse(primary));
    }
}
