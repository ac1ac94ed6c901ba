package dev.understudy.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.engine.internal.commands.scripting.Scripting;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.net.EngineLoop;
import dev.understudy.engine.internal.net.LocalConnection;
import dev.understudy.engine.internal.table.Families;
import dev.understudy.resp.internal.Ascii;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A Redis-compatible server inside this JVM. It holds its data in memory, runs on one thread of its own, and shares
 * nothing with other engines. All methods are safe to call from any thread.
 *
 * <pre>{@code
 * try (Engine engine = Engine.start()) {
 *     Jedis jedis = new Jedis(engine.uri());
 * }
 * }</pre>
 */
public final class Engine implements AutoCloseable {
    private final AdvanceableClock clock;
    private final EngineLoop loop;
    private final InetAddress bind;
    private final String host;
    private final String password;

    private Engine(Builder builder) throws IOException {
        clock = new AdvanceableClock(builder.clock);
        loop = new EngineLoop(Families.table(builder.dialect.spec), clock);
        host = builder.bind.isAnyLocalAddress() ? "127.0.0.1" : builder.bind.getHostAddress();
        bind = builder.bind;
        password = builder.password;
        loop.server().config().set(Setting.REQUIREPASS, Ascii.text(builder.password.getBytes(UTF_8)));
        loop.server().accessControl().applyRequirepass();
        loop.start(new InetSocketAddress(builder.bind, builder.port));
    }

    /** Starts an engine on a free port of the loopback address. */
    public static Engine start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The address to connect to. */
    public String host() {
        return host;
    }

    public int port() {
        return loop.port();
    }

    /** Such as {@code redis://127.0.0.1:40231}, or with the builder's password {@code redis://default:secret@127.0.0.1:40231}. */
    public URI uri() {
        String user = password.isEmpty()
                ? ""
                : "default:" + URLEncoder.encode(password, UTF_8).replace("+", "%20") + "@";
        return URI.create("redis://" + user + (host.contains(":") ? "[" + host + "]" : host) + ":" + port());
    }

    /** Opens a connection that uses no socket and needs no password. It is the test's own: its commands are not recorded, and
     * neither faults nor restarts touch it. */
    public EngineClient connect() {
        return new EngineClient(LocalConnection.to(loop));
    }

    /**
     * Moves the engine's clock forward, from where it goes on running. By the time this returns, the keys that fell
     * due have expired and the blocked commands that fell due have timed out.
     */
    public void advanceClock(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("the clock only moves forward, not by " + duration);
        }
        loop.call(() -> {
            clock.advance(duration);
            loop.server().catchUp();
        });
    }

    /** Starts to keep the commands that come over sockets, and forgets those kept so far. */
    public void recordCommands() {
        loop.call(() -> loop.server().interceptor().startRecording());
    }

    /**
     * The commands since {@link #recordCommands}, oldest first, each as its words read in UTF-8. Those that were refused
     * are among them, and those that scripts ran are not.
     *
     * @throws IllegalStateException if commands are not being recorded
     */
    public List<List<String>> commands() {
        return loop
                .ask(() -> Optional.ofNullable(loop.server().interceptor().recorded()))
                .orElseThrow(
                        () -> new IllegalStateException("commands are kept only once recordCommands() has been called"))
                .stream()
                .map(command ->
                        Stream.of(command).map(word -> new String(word, UTF_8)).toList())
                .toList();
    }

    /**
     * Makes commands that come over sockets go wrong from now on. If several faults match one, the oldest applies.
     *
     * @throws IllegalArgumentException if the fault is for a command that does not exist
     */
    public void inject(Fault fault) {
        loop.call(() -> fault.addTo(loop.server().interceptor()));
    }

    /** Ends every fault. Commands that are being delayed run now. */
    public void clearFaults() {
        loop.call(() -> loop.server().interceptor().clear());
    }

    /** Closes every client's socket. Clients can connect again at once. */
    public void disconnectClients() {
        loop.call(loop::dropSockets);
    }

    /** Closes every client's socket and refuses new connections, until {@link #restart}. */
    public void goOffline() {
        loop.stopListening();
        disconnectClients();
    }

    /**
     * Acts as a server that has restarted with its data, on the same port. Clients are disconnected, and cached scripts,
     * statistics and logs are gone. Keys, functions, settings, users and faults stay.
     *
     * @throws IllegalStateException if a script is running past its time limit
     * @throws UncheckedIOException if something else has taken the port while the engine was offline
     */
    public void restart() {
        loop.call(() -> {
            Server server = loop.server();
            if (server.dispatcher().isBusy()) {
                throw new IllegalStateException("cannot restart while a script is running: send SCRIPT KILL first");
            }
            loop.dropSockets();
            Scripting.of(server).flushScripts();
            server.restart();
        });
        try {
            loop.listen(new InetSocketAddress(bind, port()));
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    /** Waits until the engine has stopped, through {@link #close} or a client's SHUTDOWN. */
    public void awaitStop() {
        loop.awaitStop();
    }

    /** Disconnects every client, frees the port and ends the engine's thread, all before it returns. */
    @Override
    public void close() {
        loop.stop();
        loop.awaitStop();
    }

    /** The choices for an engine. */
    public static final class Builder {
        private InetAddress bind = NetUtil.LOCALHOST4;
        private int port;
        private Dialect dialect = Dialect.REDIS_7_0;
        private String password = "";
        private InstantSource clock = InstantSource.system();

        private Builder() {}

        /** The address to listen on: 127.0.0.1 by default. */
        public Builder bind(InetAddress address) {
            this.bind = address;
            return this;
        }

        /** The port to listen on: 0, the default, picks a free one. */
        public Builder port(int port) {
            if (port < 0 || port > 0xFFFF) {
                throw new IllegalArgumentException("port " + port + " is outside 0 to 65535");
            }
            this.port = port;
            return this;
        }

        /** The real server to answer as: Redis 7.0 by default. */
        public Builder dialect(Dialect dialect) {
            this.dialect = dialect;
            return this;
        }

        /** The password that clients must give with AUTH: none by default. */
        public Builder password(String password) {
            this.password = password;
            return this;
        }

        /** The source of time: the system's by default. With a fixed one, time moves only by {@link #advanceClock}. */
        public Builder clock(InstantSource clock) {
            this.clock = clock;
            return this;
        }

        /**
         * Starts the engine, and returns once it accepts connections.
         *
         * @throws UncheckedIOException if it cannot listen
         */
        public Engine start() {
            try {
                return new Engine(this);
            } catch (IOException e) {
                throw new UncheckedIOException(e.getMessage(), e);
            }
        }
    }
}
