package dev.understudy.proxy.internal.findings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.log.Finding;
import dev.understudy.core.internal.log.FindingJson;
import dev.understudy.core.internal.log.KeyPattern;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyPatternTest {
    @Test
    void replacesWhatVariesFromKeyToKey() {
        assertThat(KeyPattern.of(
                        crossSlot("user:17", "user:4", "job:123e4567-e89b-12d3-a456-426614174000:log", "\1\2")))
                .isEqualTo("* job:*:log user:*");
        assertThat(KeyPattern.of(Mismatches.of("GET user:17"))).isEmpty();
    }

    @Test
    void isInTheLogRecord() {
        Finding finding = new Finding(1, Instant.EPOCH, crossSlot("a:1", "b:1"), false, false);
        assertThat(FindingJson.write(finding).get("key_pattern").stringValue()).isEqualTo("a:* b:*");
    }

    @Test
    void makesABoundedNumberOfGroups() {
        try (Findings findings = Findings.open(FindingsConfig.DEFAULT, "primary", "shadow")) {
            for (int i = 0; i < 400; i++) {
                Mismatches.report(findings, crossSlot("" + (char) ('g' + i / 20) + (char) ('g' + i % 20)));
            }
            assertThat(findings.summary().groups()).hasSize(Groups.MAX_GROUPS + 1);
            assertThat(findings.summary().groups().get(0).keyPattern()).isEqualTo("(other)");
        }
    }

    private static Mismatch crossSlot(String... keys) {
        return new Mismatch(
                "mget",
                RespConnection.command("MGET"),
                List.of(),
                0,
                Protocol.RESP2,
                List.of(RespConnection.command(keys)),
                "cross-slot",
                "",
                Reply.OK,
                Reply.OK,
                List.of(),
                List.of());
    }
}
