package dev.understudy.resp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.resp.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/**
 * A blocking client for one thread. It trusts the server with nothing: whether that hangs, trickles, closes or sends
 * garbage, every call ends within the timeout, with a reply or an {@link IOException} that names the cause.
 */
public final class RespConnection implements Closeable {
    private static final int READ_SIZE = 16 * 1024;
    /** Up to this size a write fits the kernel's send buffer, and cannot block. */
    private static final int NONBLOCKING_WRITE = 8 * 1024;

    private static final ScheduledThreadPoolExecutor WRITE_WATCHDOG = newWatchdog();

    private final Socket socket;
    private final Duration timeout;
    private final ReplyDecoder decoder = new ReplyDecoder();
    private final ByteBuf input = Unpooled.buffer(READ_SIZE);
    private final ByteBuf output = Unpooled.buffer();
    private Consumer<byte[][]> tap = command -> {};
    private long writtenSinceReply;
    private boolean receivedSinceWrite;
    private boolean canAcknowledge = true;

    /** Takes over a connected socket. */
    public RespConnection(Socket socket, Duration timeout) throws IOException {
        this.socket = socket;
        this.timeout = timeout;
        socket.setTcpNoDelay(true);
    }

    /** The arguments in UTF-8. */
    public static byte[][] command(String... arguments) {
        byte[][] command = new byte[arguments.length][];
        for (int i = 0; i < arguments.length; i++) {
            command[i] = arguments[i].getBytes(UTF_8);
        }
        return command;
    }

    /** Shows the listener every command from now on, before it is sent. Raw bytes are shown split at white space. */
    public RespConnection tappedBy(Consumer<byte[][]> listener) {
        tap = listener;
        return this;
    }

    public Reply call(String... command) throws IOException {
        return call(command(command));
    }

    public Reply call(byte[]... command) throws IOException {
        send(command);
        return read();
    }

    /** Queues a command, to be written by the next {@link #flush}, {@link #read} or {@link #poll}. */
    public void send(byte[]... command) {
        tap.accept(command);
        RespEncoder.writeCommand(command, output);
    }

    /** Queues bytes as they are. */
    public void sendRaw(byte[] bytes) {
        tap.accept(
                Stream.of(Ascii.text(bytes).split("\\s+", -1)).map(Ascii::bytes).toArray(byte[][]::new));
        output.writeBytes(bytes);
    }

    public void flush() throws IOException {
        if (!output.isReadable()) {
            return;
        }
        receivedSinceWrite = false;
        writtenSinceReply += output.readableBytes();
        // A socket has no write timeout, so closing it is the only way out of a write that nobody reads.
        Future<?> watchdog = writtenSinceReply <= NONBLOCKING_WRITE
                ? null
                : WRITE_WATCHDOG.schedule(this::close, timeout.toNanos(), TimeUnit.NANOSECONDS);
        try {
            output.readBytes(socket.getOutputStream(), output.readableBytes()).clear();
        } catch (IOException e) {
            throw watchdog != null && socket.isClosed() ? timedOut("the server did not read the command") : e;
        } finally {
            if (watchdog != null) {
                watchdog.cancel(false);
            }
        }
    }

    /** The next reply or push. */
    public Reply read() throws IOException {
        Reply reply = poll(timeout);
        if (reply == null) {
            throw timedOut(hasUnreadBytes() ? "the reply was not complete" : "no reply");
        }
        return reply;
    }

    /** The next reply or push, or null if none is complete in this time. The connection stays usable. */
    public @Nullable Reply poll(Duration wait) throws IOException {
        flush();
        long deadline = System.nanoTime() + wait.toNanos();
        Reply reply = decode();
        while (reply == null && receive(deadline)) {
            reply = decode();
            if (System.nanoTime() - deadline > 0) {
                break;
            }
        }
        if (reply != null) {
            writtenSinceReply = 0;
        }
        return reply;
    }

    /** Whether bytes have arrived beyond the replies read so far. */
    public boolean hasUnreadBytes() {
        return input.isReadable() || decoder.isMidReply();
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException ignored) {
            // The descriptor is released all the same, and nothing more was to be sent.
        }
    }

    /** Tells the server that nothing more will come. Replies can still be read. */
    public void endOutput() throws IOException {
        flush();
        socket.shutdownOutput();
    }

    /** Closes with a reset, which leaves no port in TIME_WAIT, and no server waiting on a half-closed socket. */
    public void abort() {
        try {
            socket.setSoLinger(true, 0);
        } catch (IOException notForThisSocket) {
            // It is closed the usual way.
        }
        close();
    }

    private @Nullable Reply decode() throws IOException {
        try {
            return decoder.next(input);
        } catch (ProtocolException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /**
     * A server without TCP_NODELAY holds back its second reply until the first is acknowledged, which Linux puts off for
     * 40 ms. That would be the cost of every pipeline.
     */
    private void acknowledge() {
        try {
            socket.setOption(ExtendedSocketOptions.TCP_QUICKACK, true);
        } catch (IOException | UnsupportedOperationException notOnThisSocket) {
            canAcknowledge = false;
        }
    }

    private boolean receive(long deadline) throws IOException {
        if (receivedSinceWrite && canAcknowledge) {
            acknowledge();
        }
        receivedSinceWrite = true;
        long millis = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()) + 1;
        socket.setSoTimeout((int) Math.max(1, Math.min(millis, Integer.MAX_VALUE)));
        try {
            if (input.discardReadBytes().writeBytes(socket.getInputStream(), READ_SIZE) < 0) {
                throw new EOFException("the server closed the connection");
            }
            return true;
        } catch (SocketTimeoutException e) {
            return false;
        }
    }

    private SocketTimeoutException timedOut(String what) {
        return new SocketTimeoutException(what + " within " + timeout.toMillis() + " ms");
    }

    private static ScheduledThreadPoolExecutor newWatchdog() {
        ScheduledThreadPoolExecutor executor =
                new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("understudy-write-watchdog", true));
        executor.setRemoveOnCancelPolicy(true);
        executor.setKeepAliveTime(1, TimeUnit.SECONDS);
        executor.allowCoreThreadTimeOut(true);
        return executor;
    }
}
