package dev.understudy.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Stands for a network before a server: every byte takes half the round trip, each way. One thread reads for all
 * connections and one writes, so that the link takes little of the processor from what is measured.
 */
final class DelayedLink implements AutoCloseable {
    /** With no bytes, it is the end of the connection. */
    private record Packet(SocketChannel to, ByteBuffer bytes, long due) {}

    private final Selector selector = Selector.open();
    private final ServerSocketChannel listener = ServerSocketChannel.open();
    private final BlockingQueue<Packet> underWay = new LinkedBlockingQueue<>();
    private final ExecutorService threads = Executors.newFixedThreadPool(2);
    private final InetSocketAddress server;
    private volatile long oneWayNanos;

    DelayedLink(MeasuredServer to) throws IOException {
        server = new InetSocketAddress(InetAddress.getLoopbackAddress(), to.port());
        listener.bind(new InetSocketAddress(server.getAddress(), 0), 500)
                .configureBlocking(false)
                .register(selector, SelectionKey.OP_ACCEPT);
        threads.execute(this::read);
        threads.execute(this::write);
    }

    int port() {
        return listener.socket().getLocalPort();
    }

    void setRoundTrip(Duration roundTrip) {
        oneWayNanos = roundTrip.toNanos() / 2;
    }

    @Override
    public void close() throws IOException {
        threads.shutdownNow();
        selector.close();
        listener.close();
    }

    private void read() {
        ByteBuffer buffer = ByteBuffer.allocateDirect(256 * 1024);
        try {
            while (true) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    if (key.attachment() instanceof SocketChannel to) {
                        take(key, to, buffer.clear());
                    } else {
                        join(listener.accept(), SocketChannel.open(server));
                    }
                }
                selector.selectedKeys().clear();
            }
        } catch (IOException | ClosedSelectorException closed) {
            // The suite is over.
        }
    }

    private void join(SocketChannel near, SocketChannel far) throws IOException {
        for (SocketChannel end : new SocketChannel[] {near, far}) {
            end.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .configureBlocking(false)
                    .register(selector, SelectionKey.OP_READ, end == near ? far : near);
        }
    }

    private void take(SelectionKey key, SocketChannel to, ByteBuffer buffer) {
        try {
            if (((SocketChannel) key.channel()).read(buffer) == 0) {
                return;
            }
        } catch (IOException reset) {
            buffer.clear();
        }
        if (buffer.flip().limit() == 0) {
            key.cancel();
        }
        underWay.add(new Packet(
                to, ByteBuffer.allocate(buffer.limit()).put(buffer).flip(), System.nanoTime() + oneWayNanos));
    }

    private void write() {
        try {
            while (true) {
                deliver(underWay.take());
            }
        } catch (InterruptedException closed) {
            // The suite is over.
        }
    }

    private static void deliver(Packet packet) {
        while (packet.due() - System.nanoTime() > 0) {
            LockSupport.parkNanos(packet.due() - System.nanoTime());
        }
        try {
            if (!packet.bytes().hasRemaining()) {
                packet.to().close();
            }
            while (packet.bytes().hasRemaining()) {
                packet.to().write(packet.bytes());
            }
        } catch (IOException gone) {
            // That end has hung up.
        }
    }
}
