package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.target.Target;
import dev.understudy.core.internal.target.TargetSpec;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;

/** A network between two ends: it delays bytes both ways, can hold back replies, and can come to lead elsewhere. */
final class SlowLink implements AutoCloseable {
    @SuppressWarnings("ArrayRecordComponent") // Packets are never compared.
    private record Packet(byte[] bytes, long due) {}

    private final long oneWayNanos;
    private final ServerSocket listener = new ServerSocket(0, 500, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile int destination;
    private volatile CountDownLatch replyGate = new CountDownLatch(0);

    SlowLink(Target server, Duration roundTrip) throws IOException {
        oneWayNanos = roundTrip.toNanos() / 2;
        moveTo(server);
        threads.execute(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    /** The far end, as a server that someone else runs. */
    Target target() {
        return TargetSpec.parse("redis://127.0.0.1:" + port()).start();
    }

    /** New connections go there, and old ones stay, as when a name is moved. */
    void moveTo(Target server) {
        destination = server.endpoint().port();
    }

    /** Nothing comes back until the result is run. */
    Runnable holdReplies() {
        replyGate = new CountDownLatch(1);
        return replyGate::countDown;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                join(listener.accept());
            } catch (IOException | RejectedExecutionException closed) {
                // The test is over.
            }
        }
    }

    private void join(Socket near) throws IOException {
        sockets.add(near);
        try {
            Socket far = new Socket(InetAddress.getLoopbackAddress(), destination);
            sockets.add(far);
            carry(near, far, false);
            carry(far, near, true);
        } catch (ConnectException down) {
            near.close();
        }
    }

    private void carry(Socket from, Socket to, boolean replies) throws IOException {
        to.setTcpNoDelay(true);
        BlockingQueue<Packet> underWay = new ArrayBlockingQueue<>(64);
        threads.execute(() -> {
            try {
                for (int length = 1; length > 0; ) {
                    byte[] bytes = read(from);
                    length = bytes.length;
                    underWay.put(new Packet(bytes, System.nanoTime() + oneWayNanos));
                }
            } catch (InterruptedException closed) {
                // The test is over.
            }
        });
        threads.execute(() -> {
            try {
                for (int length = 1; length > 0; ) {
                    Packet packet = underWay.take();
                    LockSupport.parkNanos(packet.due() - System.nanoTime());
                    if (replies) {
                        replyGate.await();
                    }
                    to.getOutputStream().write(packet.bytes());
                    length = packet.bytes().length;
                }
                to.shutdownOutput();
            } catch (IOException | InterruptedException closed) {
                // That end has gone.
            }
        });
    }

    /** No bytes if the connection has ended. */
    private static byte[] read(Socket socket) {
        try {
            byte[] buffer = new byte[16 * 1024];
            return Arrays.copyOf(buffer, Math.max(0, socket.getInputStream().read(buffer)));
        } catch (IOException reset) {
            return new byte[0];
        }
    }
}
