package dev.understudy.core.internal.wire;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketImpl;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;

/**
 * A Unix domain socket, with as much of {@link Socket} as a blocking client for one thread uses. The JDK offers these
 * only as channels, whose reads have no timeout.
 */
@SuppressWarnings("UnsynchronizedOverridesSynchronized")
final class UnixSocket extends Socket {
    /** The channel copies all that it is offered to native memory, however little of it the socket takes. */
    private static final int WRITE_SIZE = 128 * 1024;

    private final SocketChannel channel;
    private final Selector selector;
    private int timeoutMillis;

    @SuppressWarnings("NullAway") // A null implementation is how a subclass declines the JDK's TCP socket.
    UnixSocket(String path) throws IOException {
        super((SocketImpl) null);
        channel = SocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            // Without blocking, a full backlog is an error and not a wait without end.
            channel.configureBlocking(false);
            if (!channel.connect(UnixDomainSocketAddress.of(path)) && !channel.finishConnect()) {
                throw new SocketException("the server accepts no connection");
            }
            selector = Selector.open();
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    @Override
    public InputStream getInputStream() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, length);
                int count;
                while ((count = channel.read(buffer)) == 0 && length > 0) {
                    await(SelectionKey.OP_READ, timeoutMillis);
                }
                return count;
            }
        };
    }

    @Override
    public OutputStream getOutputStream() {
        return new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                write(new byte[] {(byte) one}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                for (int done = 0; done < length; ) {
                    int count =
                            channel.write(ByteBuffer.wrap(bytes, offset + done, Math.min(length - done, WRITE_SIZE)));
                    if (count == 0) {
                        await(SelectionKey.OP_WRITE, 0);
                    }
                    done += count;
                }
            }
        };
    }

    @Override
    public void setSoTimeout(int millis) {
        timeoutMillis = millis;
    }

    @Override
    public void setTcpNoDelay(boolean on) {
        // Nothing is ever held back here.
    }

    @Override
    public void shutdownOutput() throws IOException {
        channel.shutdownOutput();
    }

    @Override
    public boolean isClosed() {
        return !channel.isOpen();
    }

    /** Any thread may call it, and it ends a read or write that waits. */
    @Override
    public void close() throws IOException {
        try (selector) {
            channel.close();
        }
    }

    /** Waits until the channel is ready, and with 0 for as long as that takes. */
    private void await(int operation, int millis) throws IOException {
        try {
            channel.register(selector, operation);
            if (selector.select(ready -> {}, millis) == 0 && millis > 0 && channel.isOpen()) {
                throw new SocketTimeoutException("Read timed out");
            }
        } catch (ClosedSelectorException | CancelledKeyException e) {
            throw new SocketException("Socket closed");
        }
    }
}
