package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Clients that each push rising numbers onto a list of their own, in pipelines and by several kinds of command, and
 * reconnect when cut off. A write that is made twice or out of order leaves a list that does not rise.
 */
final class Appenders implements AutoCloseable {
    private static final int DEPTH = 8;

    /** Commands that got an error, and pipelines that were cut off. */
    final AtomicLong failures = new AtomicLong();

    final AtomicLong acknowledged = new AtomicLong();
    private final int port;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> running = new ArrayList<>();
    private final CountDownLatch stop = new CountDownLatch(1);

    Appenders(int port, int clients) {
        this.port = port;
        IntStream.range(0, clients).forEach(client -> running.add(threads.submit(() -> run(list(client)))));
    }

    static String list(int client) {
        return "{c" + client + "}:list";
    }

    void awaitProgress() throws Exception {
        long goal = acknowledged.get() + 200;
        Rig.await("clients are served", () -> acknowledged.get() > goal);
    }

    /** Stops the clients, and gives the number of writes that the server holds. */
    long stopAndVerify(Target server) throws Exception {
        stop.countDown();
        long held = 0;
        for (int client = 0; client < running.size(); client++) {
            running.get(client).get();
            List<Long> numbers = Fields.elements(Rig.ask(server, "LRANGE " + list(client) + " 0 -1")).stream()
                    .map(number -> Long.valueOf(Fields.text(number)))
                    .toList();
            assertThat(numbers).isSorted().doesNotHaveDuplicates();
            held += numbers.size();
        }
        return held;
    }

    @Override
    public void close() {
        stop.countDown();
        threads.shutdown();
    }

    private long run(String list) throws InterruptedException {
        long next = 0;
        // The pauses set the load, which must leave the servers time to elect a master. Nothing waits on them.
        while (!stop.await(20, TimeUnit.MILLISECONDS)) {
            try (RespConnection client = Endpoint.loopback(port).connect(Protocol.RESP2, Rig.PATIENCE)) {
                while (!stop.await(2, TimeUnit.MILLISECONDS)) {
                    next += DEPTH;
                    round(client, list, next);
                }
            } catch (IOException cutOff) {
                assertThat(cutOff).isNotInstanceOf(SocketTimeoutException.class);
                failures.incrementAndGet();
            }
        }
        return next;
    }

    private void round(RespConnection client, String list, long first) throws IOException {
        List<String> lines = new ArrayList<>(List.of("SET " + list + ":other " + first));
        for (long n = first; n < first + DEPTH; n++) {
            String push = "RPUSH " + list + " " + n;
            String script = "EVAL \"return redis.call('rpush', KEYS[1], ARGV[1])\" 2 " + list + " " + list + ":other ";
            lines.addAll(n % DEPTH == 2 ? List.of("MULTI", push, "EXEC") : List.of(n % DEPTH == 5 ? script + n : push));
        }
        for (Reply reply : Rig.pipeline(client, lines)) {
            if (reply instanceof Reply.Err error) {
                assertThat(error.text()).matches("(CLUSTERDOWN|ERR .*primary).*");
                failures.incrementAndGet();
            } else if (!(reply instanceof Reply.Status)) {
                acknowledged.incrementAndGet();
            }
        }
    }
}
