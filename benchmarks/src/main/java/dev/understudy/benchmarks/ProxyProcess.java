package dev.understudy.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.target.BundledRedis;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.concurrent.TimeUnit;

/** Our proxy as a contestant, with the counts from its admin port. */
record ProxyProcess(MeasuredServer server, int adminPort) implements AutoCloseable {
    static ProxyProcess start(String primary, String shadow, String relay, String... jvmFlags)
            throws IOException, InterruptedException {
        int adminPort = BundledRedis.freePort();
        return new ProxyProcess(MeasuredServer.proxy(primary, shadow, relay, adminPort, jvmFlags), adminPort);
    }

    /** One of the seven counts. */
    long count(String name) throws IOException {
        try (InputStream in = URI.create("http://127.0.0.1:" + adminPort + "/api/summary")
                .toURL()
                .openStream()) {
            return Tools.number("\"" + name + "\"\\s*:\\s*(\\d+)", new String(in.readAllBytes(), UTF_8));
        }
    }

    /** Waits for the shadow to catch up, so that its work does not fall into another contestant's turn. */
    void settle() throws IOException, InterruptedException {
        while (count("pending") > 0) {
            TimeUnit.MILLISECONDS.sleep(5);
        }
    }

    @Override
    public void close() {
        server.close();
    }
}
