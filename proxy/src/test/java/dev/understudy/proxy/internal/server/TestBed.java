package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/**
 * One deployment: a real Redis at the far end of a slow link, with or without the proxy at the near end. A scenario is
 * played on several beds, and all that its clients saw must be equal.
 */
@SuppressWarnings("try")
final class TestBed implements AutoCloseable {
    private static final Duration ROUND_TRIP = Duration.ofMillis(2);

    /** How clients reach the link. */
    enum Route {
        NO_PROXY,
        DIRECT,
        ORDERED
    }

    /** What clients do. */
    interface Scenario {
        void play(TestBed bed) throws Exception;
    }

    final BundledRedis server;
    final SlowLink link;
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final List<Object> seen = new ArrayList<>();
    private final Rig rig;

    private TestBed(Route route, String... settings) throws IOException {
        server = closeLater(BundledRedis.start(settings));
        link = closeLater(new SlowLink(server, ROUND_TRIP));
        rig = route == Route.NO_PROXY
                ? null
                : closeLater(new Rig(
                        route == Route.DIRECT ? Rig.DIRECT : Rig.CONFIG,
                        link.target(),
                        closeLater(BundledRedis.start())));
    }

    /** Plays it by each route at once, and gives what was seen without the proxy. No route may raise an alarm. */
    static List<Object> assertAlike(Set<Route> routes, Scenario scenario, String... settings) throws Exception {
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            Map<Route, Future<List<Object>>> runs = new EnumMap<>(Route.class);
            for (Route route : routes) {
                runs.put(route, threads.submit(() -> play(route, scenario, settings)));
            }
            List<Object> expected = play(Route.NO_PROXY, scenario, settings);
            for (Route route : routes) {
                assertThat(runs.get(route).get()).as("%s", route).isNotEmpty().isEqualTo(expected);
            }
            return expected;
        } finally {
            threads.shutdown();
        }
    }

    private static List<Object> play(Route route, Scenario scenario, String... settings) throws Exception {
        try (TestBed bed = new TestBed(route, settings)) {
            scenario.play(bed);
            if (bed.rig != null) {
                bed.rig.proxy.close();
                assertThat(bed.rig.mismatches()).isEmpty();
            }
            return bed.seen;
        }
    }

    <T extends AutoCloseable> T closeLater(T resource) {
        opened.push(resource);
        return resource;
    }

    int port() {
        return rig == null ? link.port() : rig.proxy.port();
    }

    RespConnection client() throws IOException {
        return closeLater(Endpoint.loopback(port()).connect(Protocol.RESP2, Rig.PATIENCE));
    }

    /** A client that has been at work for long enough to be on a lane, if there are lanes. */
    RespConnection busyClient() throws IOException {
        RespConnection client = client();
        for (int i = 0; i < 30; i++) {
            Rig.run(client, "GET nothing");
        }
        return client;
    }

    void see(Object observation) {
        seen.add(observation);
    }

    /** Sends the commands in one write, and notes their replies. */
    void see(RespConnection client, String... lines) throws IOException {
        send(client, lines);
        seeReplies(client, lines.length);
    }

    static void send(RespConnection client, String... lines) throws IOException {
        Stream.of(lines).map(Rig::command).forEach(client::send);
        client.flush();
    }

    void seeReplies(RespConnection client, int count) throws SocketTimeoutException {
        try {
            for (int i = 0; i < count; i++) {
                see(client.read());
            }
        } catch (SocketTimeoutException e) {
            throw e;
        } catch (IOException e) {
            see("disconnected");
        }
    }

    /** Writes the bytes, hangs up, and notes all that comes back. */
    void seeBytes(String request) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
            socket.setSoTimeout((int) Rig.PATIENCE.toMillis());
            socket.getOutputStream().write(Ascii.bytes(request));
            socket.shutdownOutput();
            see(Ascii.text(socket.getInputStream().readAllBytes()));
        }
    }

    @Override
    public void close() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }
}
