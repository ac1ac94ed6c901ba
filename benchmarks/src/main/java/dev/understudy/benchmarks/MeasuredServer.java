package dev.understudy.benchmarks;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server in a process of its own, on loopback. Ours start through the launcher, with its default settings. */
final class MeasuredServer implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Process process;
    private final int port;

    private MeasuredServer(int port, ProcessBuilder builder) throws IOException, InterruptedException {
        this.port = port;
        this.process = builder.redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!answers()) {
            if (!process.isAlive() || System.nanoTime() - deadline > 0) {
                process.destroyForcibly();
                throw new IOException(String.join(" ", builder.command()) + " did not start");
            }
            TimeUnit.MICROSECONDS.sleep(200);
        }
    }

    static MeasuredServer redis() throws IOException, InterruptedException {
        return redisOn(BundledRedis.freePort());
    }

    static MeasuredServer redisOn(int port) throws IOException, InterruptedException {
        return real("redis-server", port);
    }

    /** A server that takes Redis's flags. */
    static MeasuredServer real(String program) throws IOException, InterruptedException {
        return real(program, BundledRedis.freePort());
    }

    private static MeasuredServer real(String program, int port) throws IOException, InterruptedException {
        return new MeasuredServer(
                port, new ProcessBuilder(program, "--bind", "127.0.0.1", "--port", "" + port, "--save", ""));
    }

    static MeasuredServer engine() throws IOException, InterruptedException {
        int port = BundledRedis.freePort();
        return new MeasuredServer(
                port, new ProcessBuilder(Tools.LAUNCHER, "serve", "--dialect", "redis-8.2", "--port", "" + port));
    }

    static MeasuredServer twemproxy(MeasuredServer backend) throws IOException, InterruptedException {
        int port = BundledRedis.freePort();
        Path config = Files.createTempFile("twemproxy", ".yml");
        try {
            Files.writeString(
                    config,
                    "pool:\n  listen: 127.0.0.1:%d\n  redis: true\n  servers:\n   - 127.0.0.1:%d:1\n"
                            .formatted(port, backend.port));
            return new MeasuredServer(
                    port,
                    new ProcessBuilder(
                            "nutcracker",
                            "-c",
                            config.toString(),
                            "-a",
                            "127.0.0.1",
                            "-s",
                            "" + BundledRedis.freePort(),
                            "-o",
                            "/dev/null"));
        } finally {
            Files.delete(config);
        }
    }

    /** One thread in TCP mode: the least that a hop can cost. */
    static MeasuredServer haproxy(int backendPort) throws IOException, InterruptedException {
        int port = BundledRedis.freePort();
        Path config = Files.createTempFile("haproxy", ".cfg");
        try {
            Files.writeString(config, """
                    global
                      nbthread 1
                    listen redis
                      mode tcp
                      timeout connect 1m
                      timeout client 1h
                      timeout server 1h
                      bind 127.0.0.1:%d
                      server primary 127.0.0.1:%d
                    """.formatted(port, backendPort));
            return new MeasuredServer(port, new ProcessBuilder("haproxy", "-db", "-f", config.toString()));
        } finally {
            Files.delete(config);
        }
    }

    static MeasuredServer proxy(String primary, String shadow, String relay, int adminPort, String... jvmFlags)
            throws IOException, InterruptedException {
        int port = BundledRedis.freePort();
        Path log = Files.createTempFile("mismatches", ".jsonl");
        log.toFile().deleteOnExit();
        ProcessBuilder builder = new ProcessBuilder(
                Tools.LAUNCHER,
                "proxy",
                "--port",
                "" + port,
                "--admin-port",
                "" + adminPort,
                "--primary",
                primary,
                "--relay",
                relay,
                "--shadow",
                shadow,
                "--log",
                log.toString());
        builder.environment().merge("JAVA_OPTS", String.join(" ", jvmFlags), (given, ours) -> given + " " + ours);
        return new MeasuredServer(port, builder);
    }

    int port() {
        return port;
    }

    String uri() {
        return Endpoint.loopback(port).toString();
    }

    RespConnection connect() throws IOException {
        return Endpoint.loopback(port).connect(Protocol.RESP2, PATIENCE);
    }

    /** Runs a command that must succeed. */
    Reply call(String... command) throws IOException {
        return call(List.<byte[][]>of(RespConnection.command(command)));
    }

    /** Pipelines commands that must all succeed, and returns the last reply. */
    Reply call(List<byte[][]> commands) throws IOException {
        try (RespConnection connection = connect()) {
            commands.forEach(connection::send);
            Reply reply = Reply.OK;
            for (byte[][] command : commands) {
                reply = connection.read();
                if (reply instanceof Reply.Err error) {
                    throw new IOException(Ascii.text(command[0]) + ": " + error.text());
                }
            }
            return reply;
        }
    }

    /** A number in the server's INFO. */
    long info(String field) throws IOException {
        return Tools.number(field + "[:=](\\d+)", Fields.text(call("INFO")));
    }

    /** Such as "valkey 9.1.2". */
    String name() throws IOException {
        Matcher last = Pattern.compile("(?s).*\\b(redis|valkey|redict)_version:(\\S+)")
                .matcher(Fields.text(call("INFO", "server")));
        return last.lookingAt() ? last.group(1) + " " + last.group(2) : "unknown";
    }

    boolean accepts(String command) {
        try {
            call(command.split(" ", -1));
            return true;
        } catch (IOException refused) {
            return false;
        }
    }

    /** The processor time that all its threads have had so far. */
    double cpuMicros() {
        return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e3;
    }

    /** Runs the common paths until the JIT has compiled them, which takes seconds while load fills every core. */
    void warmUp() throws IOException, InterruptedException {
        for (int round = 0; round < 2; round++) {
            new Load("-r 100000 -P 16 -t SET,GET").run(this, 1_000_000);
            new Load("-r 100000 -t SET,GET").run(this, 50_000);
        }
    }

    /** STOP freezes the process, and CONT thaws it. */
    void signal(String name) throws IOException, InterruptedException {
        Tools.run("kill", "-" + name, "" + process.pid());
    }

    /** The bytes that a JVM's live objects take, after a full collection. */
    long liveHeap() throws IOException, InterruptedException {
        return Tools.number(
                "Total\\s+\\d+\\s+(\\d+)", Tools.run(Tools.jdk("jcmd"), "" + process.pid(), "GC.class_histogram"));
    }

    long residentBytes() throws IOException, InterruptedException {
        return 1024 * Tools.number("(\\d+)", Tools.run("ps", "-o", "rss=", "-p", "" + process.pid()));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    private boolean answers() {
        try (RespConnection connection = connect()) {
            return !(connection.call("PING") instanceof Reply.Err);
        } catch (IOException notYet) {
            return false;
        }
    }
}
