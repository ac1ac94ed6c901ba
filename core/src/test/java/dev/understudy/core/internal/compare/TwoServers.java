package dev.understudy.core.internal.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Two real Redis servers for a test class, emptied and freshly connected before each test. */
public final class TwoServers implements BeforeAllCallback, BeforeEachCallback, AfterAllCallback {
    private final List<BundledRedis> servers = new ArrayList<>();
    private final List<RespConnection> connections = new ArrayList<>();

    @Override
    public void beforeAll(ExtensionContext context) {
        servers.add(BundledRedis.start("--databases", "32"));
        servers.add(BundledRedis.start("--databases", "32"));
    }

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        restart(Protocol.RESP2);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        connections.forEach(RespConnection::close);
        servers.forEach(BundledRedis::close);
    }

    public void restart(Protocol protocol) throws IOException {
        connections.forEach(RespConnection::close);
        connections.clear();
        for (BundledRedis server : servers) {
            connections.add(server.endpoint().connect(protocol, Duration.ofSeconds(30)));
        }
        onBoth("FLUSHALL; FUNCTION FLUSH");
    }

    public RespConnection first() {
        return connections.get(0);
    }

    public RespConnection second() {
        return connections.get(1);
    }

    public void onBoth(String script) throws IOException {
        run(first(), script);
        run(second(), script);
    }

    /** Runs commands separated by semicolons, none of which may fail. */
    public static void run(RespConnection connection, String script) throws IOException {
        for (String line : script.split(";", -1)) {
            if (!line.isBlank()) {
                assertThat(connection.call(CliQuoting.split(line))).as(line).isNotInstanceOf(Reply.Err.class);
            }
        }
    }
}
