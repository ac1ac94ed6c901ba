package dev.understudy.proxy.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.log.Mismatch;
import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.findings.Findings;
import dev.understudy.proxy.internal.findings.FindingsConfig;
import dev.understudy.proxy.internal.findings.Gauge;
import dev.understudy.proxy.internal.findings.Summary;
import dev.understudy.proxy.internal.journal.ScriptRegistry;
import dev.understudy.proxy.internal.shadow.ShadowSide;
import dev.understudy.proxy.internal.shadow.copy.BackgroundPass;
import dev.understudy.proxy.internal.shadow.trust.KeySample;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.Awaitility;

/** A proxy between two servers, with all that a test opens closed at its end. */
final class Rig implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(20);
    /** So that a test which plants a fault knows what will come upon it first. */
    private static final Duration NO_READ_BACK = Duration.ofHours(1);

    static final ShadowSide.Settings SHADOW = new ShadowSide.Settings(
            KeySample.ALL, 20_000, 1 << 20, PATIENCE, false, true, BackgroundPass.Work.NONE, NO_READ_BACK);
    /** The wait for order is long, so that a busy machine causes no races. */
    static final ProxyConfig CONFIG = new ProxyConfig(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), null, 32 << 20, Duration.ofSeconds(2), SHADOW);

    static final ProxyConfig DIRECT = direct(CONFIG.queueBytes());

    static final ProxyConfig READING_BACK = new ProxyConfig(
            CONFIG.address(),
            null,
            CONFIG.queueBytes(),
            null,
            new ShadowSide.Settings(
                    KeySample.ALL, 20_000, 1 << 20, PATIENCE, false, true, BackgroundPass.Work.NONE, Duration.ZERO));

    final Findings findings;
    final List<String> notices = new CopyOnWriteArrayList<>();
    final ShadowProxy proxy;
    private final List<RespConnection> connections = new CopyOnWriteArrayList<>();

    Rig(Target primary, Target shadow) {
        this(CONFIG, primary, shadow);
    }

    Rig(ProxyConfig config, Target primary, Target shadow) {
        this(config, FindingsConfig.DEFAULT, primary, shadow);
    }

    Rig(ProxyConfig config, FindingsConfig keeping, Target primary, Target shadow) {
        this(config, keeping, new ScriptRegistry(), primary, shadow);
    }

    Rig(ProxyConfig config, FindingsConfig keeping, ScriptRegistry scripts, Target primary, Target shadow) {
        findings = Findings.open(keeping, "primary", "shadow");
        proxy = ShadowProxy.start(config, scripts, entry -> {}, primary, shadow, findings, notices::add);
    }

    static ProxyConfig direct(long budget) {
        return new ProxyConfig(CONFIG.address(), null, budget, null, SHADOW);
    }

    static ShadowSide.Settings settings(
            KeySample sample, int copyRate, long maxCopyBytes, Duration timeout, boolean shared) {
        return new ShadowSide.Settings(
                sample, copyRate, maxCopyBytes, timeout, shared, false, BackgroundPass.Work.NONE, NO_READ_BACK);
    }

    static ProxyConfig with(ShadowSide.Settings shadow) {
        return new ProxyConfig(CONFIG.address(), null, CONFIG.queueBytes(), CONFIG.orderWait(), shadow);
    }

    /** As by default before a user's own servers: the direct relay, and no --overwrite-shadow. */
    static ProxyConfig keeping(boolean copyAll) {
        return keeping(copyAll ? BackgroundPass.Work.COPY : BackgroundPass.Work.NONE);
    }

    static ProxyConfig keeping(BackgroundPass.Work pass) {
        ShadowSide.Settings shadow =
                new ShadowSide.Settings(KeySample.ALL, 20_000, 1 << 20, PATIENCE, false, false, pass, NO_READ_BACK);
        return new ProxyConfig(CONFIG.address(), null, CONFIG.queueBytes(), null, shadow);
    }

    void awaitNotice(String words) {
        await("a notice says " + words, () -> notices.stream().anyMatch(line -> line.contains(words)));
    }

    /** Runs commands on a server directly, and gives the last reply. */
    static Reply ask(Target server, String... lines) throws IOException {
        try (RespConnection connection = server.endpoint().connect(Protocol.RESP2, PATIENCE)) {
            return run(connection, lines);
        }
    }

    /** Runs commands one after another, and gives the last reply. */
    static Reply run(RespConnection connection, String... lines) throws IOException {
        Reply last = Reply.Nil.BULK;
        for (String line : lines) {
            last = connection.call(command(line));
        }
        return last;
    }

    /** Sends commands in one write, and gives all their replies. */
    static List<Reply> pipeline(RespConnection connection, List<String> lines) throws IOException {
        lines.forEach(line -> connection.send(command(line)));
        List<Reply> replies = new ArrayList<>();
        while (replies.size() < lines.size()) {
            replies.add(connection.read());
        }
        return replies;
    }

    static byte[][] command(String line) {
        return CliQuoting.split(Ascii.bytes(line));
    }

    static void await(String what, Callable<Boolean> condition) {
        Awaitility.await(what)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .dontCatchUncaughtExceptions()
                .atMost(PATIENCE)
                .until(condition);
    }

    RespConnection client() throws IOException {
        return client(Protocol.RESP2);
    }

    RespConnection client(Protocol protocol) throws IOException {
        RespConnection connection = Endpoint.loopback(proxy.port()).connect(protocol, PATIENCE);
        connections.add(connection);
        return connection;
    }

    /** The counts once every command has its outcome. */
    Summary settled() throws Exception {
        await("no command is pending", () -> findings.summary().pending() == 0);
        return findings.summary();
    }

    long count(Reason reason) throws Exception {
        return settled().reasons().getOrDefault(reason, 0L);
    }

    long gauge(Gauge gauge) {
        return findings.summary().gauges().get(gauge);
    }

    /** Each group of mismatches, as "COMMAND kind xCOUNT". */
    List<String> mismatches() throws Exception {
        return settled().groups().stream()
                .map(group -> group.command() + " " + group.kind() + " x" + group.count())
                .toList();
    }

    Mismatch firstMismatch() throws Exception {
        return settled().groups().get(0).samples().get(0).mismatch();
    }

    /** Repeats a command until it is counted as matched. */
    void awaitMatch(RespConnection client, String line) throws Exception {
        await(line + " matches", () -> {
            long before = settled().counts().matched();
            run(client, line);
            return settled().counts().matched() > before;
        });
    }

    @Override
    public void close() {
        connections.forEach(RespConnection::close);
        proxy.close();
        findings.close();
        assertThat(findings.summary().pending())
                .as("commands without an outcome")
                .isZero();
    }
}
