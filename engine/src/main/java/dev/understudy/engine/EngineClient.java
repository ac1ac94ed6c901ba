package dev.understudy.engine;

import dev.understudy.engine.internal.net.LocalConnection;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A connection to an {@link Engine} that uses no socket. It behaves as any other: it has its own database and
 * transaction, can block and subscribe, and speaks RESP2 until it sends {@code HELLO 3}. Use it from one thread at a
 * time. Once it or its engine is closed, its methods throw {@link IllegalStateException}.
 */
public final class EngineClient implements AutoCloseable {
    private final LocalConnection connection;
    private final Queue<Reply> pushes = new ArrayDeque<>();

    EngineClient(LocalConnection connection) {
        this.connection = connection;
    }

    /** Runs a command whose arguments are text, in UTF-8. See {@link #call(byte[]...)}. */
    public Reply call(String... command) {
        return call(RespConnection.command(command));
    }

    /**
     * Runs a command and waits for its reply. An error is a {@link Reply.Err}, not an exception. RESP3 pushes that
     * come first are kept for {@link #poll}.
     */
    public Reply call(byte[]... command) {
        if (command.length == 0) {
            throw new IllegalArgumentException("a command needs at least its name");
        }
        connection.submit(Stream.of(command).map(byte[]::clone).toArray(byte[][]::new));
        while (true) {
            Reply reply = Objects.requireNonNull(next(Long.MAX_VALUE));
            if (!(reply instanceof Reply.Push push) || confirms(push, command[0])) {
                return reply;
            }
            pushes.add(push);
        }
    }

    /** The next message that no call has returned, such as a published one, or empty if none comes in this time. */
    public Optional<Reply> poll(Duration timeout) {
        return Optional.ofNullable(pushes.isEmpty() ? next(TimeUnit.NANOSECONDS.convert(timeout)) : pushes.remove());
    }

    @Override
    public void close() {
        connection.hangUp();
    }

    /** SUBSCRIBE and its kin are answered by a push that starts with their name. */
    private static boolean confirms(Reply.Push push, byte[] commandName) {
        return push.elements().get(0).equals(Reply.bulk(Ascii.lower(commandName)));
    }

    private @Nullable Reply next(long nanos) {
        try {
            return connection.poll(nanos);
        } catch (InterruptedException e) {
            close(); // The reply may yet come, and would be taken for the next command's.
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the engine", e);
        }
    }
}
