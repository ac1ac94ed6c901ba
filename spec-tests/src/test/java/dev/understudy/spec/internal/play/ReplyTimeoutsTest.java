package dev.understudy.spec.internal.play;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.internal.Ascii;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplyTimeoutsTest {
    @ParameterizedTest
    @CsvSource({"1, 1, 5", "1, 262000, 5", "1, 262144, 10", "66000, 5, 20", "1, 50000000, 25"})
    void aLargeRequestGetsLongerUpToALimit(int arguments, int bytesEach, int seconds) {
        byte[][] command = new byte[arguments + 1][bytesEach];
        command[0] = Ascii.bytes("ECHO");

        assertThat(new ReplyTimeouts(Duration.ofSeconds(5)).forReplyTo(command)).hasSeconds(seconds);
    }
}
