package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EngineAsShadowTest {
    @TempDir
    Path folder;

    @Test
    void anEngineThatFillsUpOrDiesCostsClientsNothingAndEndsWithTheProxy() throws Exception {
        try (ProxyRun proxy = new ProxyRun(folder, Map.of(), "--engine-heap-mb", "32", "--copy-rate", "0");
                RespConnection client = proxy.client()) {
            // The engine's heap is full of bitmaps that cost the relay a few bytes each.
            for (int key = 0; key < 200; key++) {
                assertThat(client.call("SETBIT", "bits:" + key, "2000000", "1")).isEqualTo(Reply.integer(0));
            }
            awaitComparison(proxy, client, "The engine has filled its heap of 32 MiB");

            engineOf(proxy).destroyForcibly();
            awaitComparison(proxy, client, "The engine's process has ended with status 137");

            assertThat(client.call("BITCOUNT", "bits:0")).isEqualTo(Reply.integer(1));
            assertThat(proxy.summary().get("mismatched").asInt()).isZero();

            ProcessHandle engine = engineOf(proxy);
            proxy.process.destroyForcibly();
            // Where nothing reaps an orphan, its process ID stays, without a command.
            ProxyRun.until(() -> engine.info().command().isEmpty());
        }
    }

    /** Waits for the notice, and then until a new engine's replies are compared. */
    private static void awaitComparison(ProxyRun proxy, RespConnection client, String notice) throws IOException {
        ProxyRun.until(() -> proxy.output().contains(notice));
        int matched = proxy.summary().get("matched").asInt();
        ProxyRun.until(() -> {
            assertThat(client.call("SET", "k", "v")).isEqualTo(Reply.OK);
            return proxy.summary().get("matched").asInt() > matched;
        });
    }

    private static ProcessHandle engineOf(ProxyRun proxy) {
        return proxy.process
                .descendants()
                .filter(child -> child.info().command().orElse("").endsWith("java"))
                .findAny()
                .orElseThrow();
    }
}
