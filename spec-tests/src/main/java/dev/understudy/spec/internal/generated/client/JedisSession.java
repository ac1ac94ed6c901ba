package dev.understudy.spec.internal.generated.client;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.play.Deadline;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.ConnectionFactory;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.csc.Cache;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.providers.PooledConnectionProvider;

/**
 * An application's use of Jedis. It runs first on the reference, where what each call gives is kept, and then on the
 * target, where each must give the same. It ends at the first that does not.
 */
final class JedisSession {
    /** Ends a session whose failure has been reported. */
    private static final class Ended extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** What a call gave: a value, or the error that the server answered. */
    private record Result(@Nullable Object value, @Nullable JedisDataException error) {
        boolean agreesWith(Result other) {
            return (error == null || other.error == null)
                    ? equals(other)
                    : codeOf(error).equals(codeOf(other.error));
        }

        @Override
        public String toString() {
            return error == null ? String.valueOf(value) : "(error) " + error.getMessage();
        }
    }

    private final Trial trial;
    private final Endpoint endpoint;
    private final boolean recording;
    private final Deque<Result> recorded;
    private final List<String> history = new ArrayList<>();
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();

    private JedisSession(Trial trial, Target server, boolean recording, Deque<Result> recorded) {
        this.trial = trial;
        this.endpoint = server.endpoint();
        this.recording = recording;
        this.recorded = recorded;
    }

    static GeneratedCase.Body of(Consumer<JedisSession> application) {
        return trial -> {
            Deque<Result> recorded = new ArrayDeque<>();
            RuntimeException trouble = new JedisSession(trial, trial.reference(), true, recorded).run(application);
            if (trouble != null) {
                throw trial.skip("the reference cannot run it: " + trouble);
            }
            JedisSession session = new JedisSession(trial, trial.server(), false, recorded);
            trouble = session.run(application);
            if (trouble != null && !(trouble instanceof Ended)) {
                session.fail("the session", "no exception", "(" + trouble + ")");
            }
        };
    }

    /** An application acts on an error's first word. The fixtures hold a server to the rest. */
    static String codeOf(JedisDataException error) {
        return String.valueOf(error.getMessage()).split(" ", 2)[0];
    }

    Protocol protocol() {
        return trial.protocol();
    }

    /** A client with one connection. */
    Jedis connect() {
        return handshake(() -> new Jedis(this::open, settings().build()));
    }

    /** The same with a name, which Jedis sets in its handshake. */
    Jedis connectAs(String name) {
        return handshake(() -> new Jedis(this::open, settings().clientName(name).build()));
    }

    /** A client with a pool of at most so many connections, each of which is tested when it is borrowed. */
    RedisClient pool(int size, @Nullable Cache cache) {
        GenericObjectPoolConfig<Connection> limits = new GenericObjectPoolConfig<>();
        limits.setMaxTotal(size);
        limits.setTestOnBorrow(cache == null);
        limits.setJmxEnabled(false);
        JedisClientConfig settings = settings().build();
        ConnectionFactory connections = ConnectionFactory.builder()
                .socketFactory(this::open)
                .clientConfig(settings)
                .cache(cache)
                .build();
        return handshake(() -> {
            PooledConnectionProvider provider = new PooledConnectionProvider(connections, limits);
            provider.getConnection().close();
            return RedisClient.builder()
                    .clientConfig(settings)
                    .connectionProvider(provider)
                    .cache(cache)
                    .build();
        });
    }

    /** Makes a call, which the step names as a command. Its value must be comparable by {@code equals}. */
    void see(String step, Supplier<? extends @Nullable Object> call) {
        if (!recording) {
            trial.sends(words(step));
        }
        Result actual = attempt(step, call);
        if (recording) {
            recorded.add(actual);
        } else if (!actual.agreesWith(recorded.element())) {
            throw fail(step, recorded.element().toString(), actual.toString());
        } else {
            recorded.remove();
        }
        history.add(step);
    }

    /** The same for a call that may give a stale value at first. */
    void seeChange(String step, Supplier<? extends @Nullable Object> call, @Nullable Object stale) {
        Deadline deadline = Deadline.in(trial.timeout());
        see(step, () -> {
            Object value = call.get();
            while (Objects.equals(value, stale) && deadline.allowsRetry()) {
                value = call.get();
            }
            return value;
        });
    }

    /** Returns what it threw, or null. */
    private @Nullable RuntimeException run(Consumer<JedisSession> application) throws IOException {
        try {
            application.accept(this);
            return null;
        } catch (RuntimeException e) {
            return e;
        } finally {
            for (Socket socket : sockets) {
                socket.close();
            }
        }
    }

    private Result attempt(String step, Supplier<? extends @Nullable Object> call) {
        try {
            return new Result(call.get(), null);
        } catch (JedisDataException e) {
            return new Result(null, e);
        } catch (JedisConnectionException e) {
            if (recording) {
                throw e;
            }
            trial.wentSilent(
                    words(step),
                    history,
                    null,
                    e.getCause() instanceof IOException cause ? cause : new EOFException(e.getMessage()));
            throw new Ended();
        } catch (RuntimeException e) {
            // A reply of the wrong type or shape comes out of Jedis as a ClassCastException or the like.
            throw recording ? e : fail(step, recorded.element().toString(), "(" + e + ")");
        }
    }

    private <T> T handshake(Supplier<T> connect) {
        try {
            return connect.get();
        } catch (RuntimeException e) {
            throw recording
                    ? e
                    : fail(
                            "the handshake",
                            "a connection",
                            e instanceof JedisDataException ? "(error) " + e.getMessage() : "(" + e + ")");
        }
    }

    private static byte[][] words(String step) {
        return RespConnection.command(step.split(" ", -1));
    }

    private Ended fail(String step, String expected, String actual) {
        trial.fail(step, "Jedis sees something else than on the reference", history, expected, actual);
        return new Ended();
    }

    private DefaultJedisClientConfig.Builder settings() {
        int millis = (int) Math.min(trial.timeout().toMillis(), Integer.MAX_VALUE);
        DefaultJedisClientConfig.Builder settings = DefaultJedisClientConfig.builder()
                .timeoutMillis(millis)
                .blockingSocketTimeoutMillis(millis)
                .database(endpoint.database());
        Endpoint.Credentials login = endpoint.credentials();
        if (login != null) {
            settings.user(login.user()).password(login.password());
        }
        // A server that has only RESP2 need not know HELLO.
        return protocol() == Protocol.RESP3 ? settings.protocol(RedisProtocol.RESP3) : settings.serverDefaultProtocol();
    }

    /** Jedis gets its sockets from the endpoint, so it trusts and verifies what the rest of the run does. */
    private Socket open() {
        try {
            Socket socket = endpoint.open(trial.timeout());
            sockets.add(socket);
            socket.setTcpNoDelay(true);
            if (!endpoint.isUnixSocket()) {
                socket.setSoLinger(true, 0); // As Jedis does with its own sockets.
            }
            return socket;
        } catch (IOException e) {
            throw new JedisConnectionException(e.getMessage(), e);
        }
    }
}
