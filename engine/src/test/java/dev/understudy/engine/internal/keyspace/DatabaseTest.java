package dev.understudy.engine.internal.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.resp.internal.Ascii;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DatabaseTest {
    private long now = 1000;
    private final Keyspace keyspace =
            new Keyspace(() -> Instant.ofEpochMilli(now), new Config(DialectSpec.REDIS_7_0), new KeyspaceListener() {
                @Override
                public void modified(Database database, byte[] key) {}

                @Override
                public void event(Database database, EventClass eventClass, String event, byte[] key) {}
            });
    private final Database db = keyspace.database(0);

    @Property(seed = "1", tries = 30)
    void keysExpireUnreadExactlyWhenAMapOfDeadlinesSays(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, Long> model = new HashMap<>();
        db.clear();
        for (int step = 0; step < 1000; step++) {
            String key = "key:" + random.nextInt(200);
            if (random.nextInt(5) == 0) {
                assertThat(db.delete(Ascii.bytes(key))).isEqualTo(model.remove(key) != null);
            } else {
                long deadline = random.nextInt(5) == 0 ? Entry.PERSISTENT : now + random.nextInt(300);
                db.setDeadline(db.replace(Ascii.bytes(key), StringValue.EMPTY), deadline);
                model.put(key, deadline);
            }
            now += random.nextInt(3);
            keyspace.readClock();
            db.expireDue(Integer.MAX_VALUE);
            model.values().removeIf(deadline -> deadline != Entry.PERSISTENT && deadline < now);

            assertThat(db.size()).isEqualTo(model.size());
        }
    }

    @Test
    void aStringThatGrowsByteByByteIsSeldomCopied() {
        Set<byte[]> arrays = Collections.newSetFromMap(new java.util.IdentityHashMap<>());
        for (int length = 1; length <= 100_000; length++) {
            arrays.add(db.editString(Ascii.bytes("k"), length).array());
        }

        assertThat(arrays.size()).isLessThan(40);
    }

    @Test
    void theFootprintFollowsEditsAndReturnsToZero() {
        byte[] key = Ascii.bytes("k");
        db.setDeadline(db.put(key, StringValue.frozen(new byte[10])), 5000);
        db.editString(key, 20);
        db.editString(key, 100_000);
        db.changed(key, EventClass.STRING, "setrange");
        assertThat(keyspace.footprint()).isBetween(100_000L, 101_000L);

        db.delete(key);
        assertThat(keyspace.footprint()).isZero();
    }
}
