package dev.understudy.core.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HashSlotTest {
    @Test
    void agreesWithRedisOnKeysFullOfBraces() throws IOException {
        String bus = Integer.toString(BundledRedis.freePort());
        Random random = new Random(1);
        byte[] alphabet = {'{', '}', 'a', 0, (byte) 0xff};
        try (BundledRedis node = BundledRedis.start("--cluster-enabled", "yes", "--cluster-port", bus);
                RespConnection redis = node.endpoint().connect(Protocol.RESP2, Duration.ofSeconds(20))) {
            for (int i = 0; i < 500; i++) {
                byte[] key = new byte[random.nextInt(8)];
                for (int at = 0; at < key.length; at++) {
                    key[at] = alphabet[random.nextInt(alphabet.length)];
                }
                assertThat(Reply.integer(HashSlot.of(key)))
                        .as(CliQuoting.quote(key))
                        .isEqualTo(redis.call(Ascii.bytes("CLUSTER"), Ascii.bytes("KEYSLOT"), key));
            }
        }
    }
}
