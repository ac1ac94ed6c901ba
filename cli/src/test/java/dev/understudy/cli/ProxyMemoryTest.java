package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With a heap of 256 MiB, far more than that is under way at once, and every client is served. */
class ProxyMemoryTest {
    private static final int CLIENTS = 20;
    private static final int VALUE_BYTES = 16_000_000;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"direct", "ordered"})
    void manyLargeValuesAtOnceBesideClientsThatDoNotRead(String relay) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
        List<RespConnection> stalled = new ArrayList<>();
        try (ProxyRun proxy = new ProxyRun(folder, Map.of(), "--relay", relay, "--shadow", "bundled");
                RespConnection bystander = proxy.client()) {
            bystander.call("SETRANGE", "large", Integer.toString(VALUE_BYTES - 1), "x");
            for (int i = 0; i < CLIENTS; i++) {
                stalled.add(proxy.client());
                stalled.get(i).call("SUBSCRIBE", "news");
            }
            byte[] value = new byte[VALUE_BYTES];
            assertThat(bystander.call(Ascii.bytes("PUBLISH"), Ascii.bytes("news"), value))
                    .isEqualTo(Reply.integer(CLIENTS));

            Callable<Reply> work = () -> {
                try (RespConnection client = proxy.client()) {
                    assertThat(((Reply.Bulk) client.call("GET", "large")).bytes())
                            .hasSize(VALUE_BYTES);
                    return client.call(Ascii.bytes("SET"), Ascii.bytes("large"), value);
                }
            };
            for (var reply : threads.invokeAll(Collections.nCopies(CLIENTS, work))) {
                assertThat(reply.get()).isEqualTo(Reply.OK);
            }
            assertThat(Fields.get(bystander.call("PUBSUB", "NUMSUB", "news"), 1))
                    .isEqualTo(Reply.integer(CLIENTS));
            assertThat(proxy.output()).doesNotContain("OutOfMemory");
        } finally {
            threads.shutdown();
            stalled.forEach(RespConnection::close);
        }
    }
}
