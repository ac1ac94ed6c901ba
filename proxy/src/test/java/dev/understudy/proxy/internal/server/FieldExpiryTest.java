package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Hash fields with deadlines of their own, between two engines that answer as Redis 7.4. */
class FieldExpiryTest {
    private final Target primary = TargetSpec.parse("engine:redis-7.4").start();
    private final Target shadow = TargetSpec.parse("engine:redis-7.4").start();

    @AfterEach
    void stop() {
        primary.close();
        shadow.close();
    }

    @Test
    void aCopyCarriesTheDeadlinesOfFields() throws Exception {
        Rig.ask(primary, "HSET h a 1 b 2", "HEXPIRE h 1000 FIELDS 1 a");
        try (Rig rig = new Rig(primary, shadow)) {
            rig.awaitMatch(rig.client(), "HGET h a");

            List<Reply> times = Fields.elements(Rig.ask(shadow, "HTTL h FIELDS 2 a b"));
            assertThat(Fields.integer(times.get(0), -1)).isBetween(900L, 1001L);
            assertThat(times.get(1)).isEqualTo(Reply.integer(-1));
        }
    }

    @Test
    void aFieldThatTheShadowHasYetToExpireIsNoMismatch() throws Exception {
        // A copy would race with the planted field: erasing it, or making it a true difference.
        ProxyConfig noCopies = Rig.with(Rig.settings(KeySample.ALL, 0, 1024, Rig.PATIENCE, false));
        try (Rig rig = new Rig(noCopies, primary, shadow)) {
            RespConnection client = rig.client();
            Rig.run(client, "HSET h a 1 b 2", "HPEXPIRE h 1 FIELDS 1 a");
            Rig.await("the field has expired", () -> Rig.ask(primary, "HGET h a") instanceof Reply.Nil);
            rig.settled();
            Rig.ask(shadow, "HSET h a 1");
            Rig.run(client, "HGET h a");

            assertThat(rig.mismatches()).isEmpty();
            assertThat(rig.count(Reason.NEAR_EXPIRY)).isPositive();
        }
    }

    @Test
    void aWrongDeadlineIsAMismatch() throws Exception {
        try (Rig rig = new Rig(primary, shadow)) {
            RespConnection client = rig.client();
            Rig.run(client, "HSET h a 1", "HEXPIRE h 1000 FIELDS 1 a");
            rig.settled();
            Rig.ask(shadow, "HEXPIRE h 900 FIELDS 1 a");
            Rig.run(client, "HTTL h FIELDS 1 a");

            assertThat(rig.mismatches()).containsExactly("HTTL value x1");
        }
    }
}
