package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Two real Redis servers for all the tests of a class, as good as new before each. */
abstract class Pair {
    static BundledRedis primary;
    static BundledRedis shadow;

    @BeforeAll
    static void startServers() {
        primary = BundledRedis.start("--enable-debug-command", "yes", "--hz", "100");
        shadow = BundledRedis.start("--enable-debug-command", "yes");
    }

    @AfterAll
    static void stopServers() {
        primary.close();
        shadow.close();
    }

    @BeforeEach
    void emptyServers() throws IOException {
        for (Target server : List.of(primary, shadow)) {
            Rig.ask(server, "FLUSHALL", "SCRIPT FLUSH", "FUNCTION FLUSH", "CONFIG RESETSTAT");
        }
    }

    static void assertSameData() throws Exception {
        Rig.await("both servers hold the same", () -> {
            try (RespConnection expected = primary.endpoint().connect(Protocol.RESP2, Rig.PATIENCE);
                    RespConnection actual = shadow.endpoint().connect(Protocol.RESP2, Rig.PATIENCE)) {
                return new DatasetComparison(expected, actual, false)
                        .differences(Rig.PATIENCE)
                        .isEmpty();
            }
        });
    }

    static String info(Target server, String field) throws IOException {
        return Info.of(Rig.ask(server, "INFO everything")).get(field);
    }

    static void awaitBlocked(int clients) throws Exception {
        Rig.await("clients are blocked", () -> info(primary, "blocked_clients").equals(Integer.toString(clients)));
    }

    /** Returns once the client's stateless commands no longer show on its own connection. */
    static void awaitLane(RespConnection client) throws Exception {
        long own = Fields.integer(Rig.run(client, "CLIENT ID"), -1);
        Rig.await("the client is on a lane", () -> {
            Rig.run(client, "CLIENT ID", "ECHO lane");
            return !Fields.text(Rig.ask(primary, "CLIENT LIST ID " + own)).contains("cmd=echo");
        });
    }
}
