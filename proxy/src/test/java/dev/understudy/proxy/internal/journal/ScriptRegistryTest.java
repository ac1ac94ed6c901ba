package dev.understudy.proxy.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScriptRegistryTest {
    private static final byte[] SOURCE = Ascii.bytes("return 1");
    private static final Traits EVALSHA = Traits.named("evalsha");

    private static KnownScript call(ScriptRegistry registry, String digest) {
        return registry.calledBy(RespConnection.command("EVALSHA", digest, "0"), EVALSHA);
    }

    @Test
    void anUnknownTextIsAskedForOnceAndOnlyIfTheUserWantsThat() {
        ScriptRegistry asking = new ScriptRegistry(List.of(), true);

        assertThat(call(asking, "a".repeat(40)).takeTurnToAskForText()).isTrue();
        assertThat(call(asking, "A".repeat(40)).takeTurnToAskForText()).isFalse();
        assertThat(call(asking, asking.learnScript(SOURCE).name()).takeTurnToAskForText())
                .isFalse();
        assertThat(call(new ScriptRegistry(), "a".repeat(40)).takeTurnToAskForText())
                .isFalse();
    }

    @Test
    void givenScriptsOutlastThoseThatPassedBy() {
        ScriptRegistry registry = new ScriptRegistry(List.of(SOURCE), false);
        String passing = registry.learnScript(Ascii.bytes("return 2")).name();
        for (int i = 0; i < 9; i++) {
            registry.learnScript(Ascii.bytes(i + " ".repeat(1 << 20)));
        }

        assertThat(call(registry, Digest.sha1(SOURCE)).source()).isEqualTo(SOURCE);
        assertThat(call(registry, passing).source()).isNull();
    }
}
