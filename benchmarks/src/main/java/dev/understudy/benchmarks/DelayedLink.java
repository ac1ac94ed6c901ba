package dev.understudy.benchmarks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Stands for a network before a server: every byte takes half the round trip, each way. */
final class DelayedLink implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 500, InetAddress.getLoopbackAddress());
    private final ExecutorService readers = Executors.newCachedThreadPool();
    private final long delayNanos;

    DelayedLink(MeasuredServer server, Duration roundTrip) throws IOException {
        delayNanos = roundTrip.toNanos() / 2;
        readers.execute(() -> {
            try {
                while (true) {
                    Socket near = listener.accept();
                    Socket far = new Socket(InetAddress.getLoopbackAddress(), server.port());
                    readers.execute(() -> delay(near, far));
                    readers.execute(() -> delay(far, near));
                }
            } catch (IOException closed) {
                // The suite is over.
            }
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        readers.shutdown();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A write fails only when that end has gone.
    private void delay(Socket from, Socket to) {
        ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
        byte[] buffer = new byte[256 * 1024];
        try (to) {
            to.setTcpNoDelay(true);
            for (int length; (length = from.getInputStream().read(buffer)) > 0; ) {
                byte[] packet = Arrays.copyOf(buffer, length);
                writer.schedule(() -> write(to, packet), delayNanos, TimeUnit.NANOSECONDS);
            }
        } catch (IOException gone) {
            // The other direction ends too, now that its socket is closed.
        } finally {
            writer.shutdown();
        }
    }

    private static int write(Socket to, byte[] packet) throws IOException {
        to.getOutputStream().write(packet);
        return packet.length;
    }
}
