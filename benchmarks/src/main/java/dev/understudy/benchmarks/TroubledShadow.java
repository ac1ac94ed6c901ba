package dev.understudy.benchmarks;

import dev.understudy.resp.internal.Ascii;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A real Redis that is healthy at first, so that a proxy starts on it, and then has one kind of trouble. */
final class TroubledShadow implements AutoCloseable {
    enum Trouble {
        /** Runs for a twentieth of the time. */
        SLOW,
        FROZEN,
        DEAD,
        /** Is killed and started again twice a second. */
        RESTARTING,
        /** Answers every connection with bytes that are not RESP. */
        GARBAGE
    }

    private final ExecutorService background = Executors.newSingleThreadExecutor();
    private volatile MeasuredServer redis;

    TroubledShadow() throws IOException, InterruptedException {
        redis = MeasuredServer.redis();
    }

    String uri() {
        return redis.uri();
    }

    void begin(Trouble trouble) throws IOException, InterruptedException {
        switch (trouble) {
            case SLOW -> repeat(this::stutter);
            case FROZEN -> redis.signal("STOP");
            case DEAD -> redis.close();
            case RESTARTING -> repeat(this::restart);
            case GARBAGE -> repeat(this::babble);
        }
    }

    @Override
    public void close() {
        background.shutdownNow();
        try {
            background.awaitTermination(10, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        redis.close();
    }

    private interface Episode {
        void play() throws IOException, InterruptedException;
    }

    private void repeat(Episode episode) {
        background.execute(() -> {
            try {
                while (!Thread.currentThread().isInterrupted()) {
                    episode.play();
                }
            } catch (InterruptedException ended) {
                Thread.currentThread().interrupt();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private void stutter() throws IOException, InterruptedException {
        redis.signal("STOP");
        TimeUnit.MILLISECONDS.sleep(380);
        redis.signal("CONT");
        TimeUnit.MILLISECONDS.sleep(20);
    }

    private void restart() throws IOException, InterruptedException {
        redis.close();
        redis = MeasuredServer.redisOn(redis.port());
        TimeUnit.MILLISECONDS.sleep(500);
    }

    private void babble() throws IOException {
        redis.close();
        try (ServerSocket listener = new ServerSocket(redis.port(), 50, InetAddress.getLoopbackAddress())) {
            listener.setSoTimeout(1000);
            try (Socket socket = listener.accept()) {
                socket.getOutputStream().write(Ascii.bytes("\u00ff garbage\r\n".repeat(1000)));
            } catch (IOException nobodyListened) {
                // The proxy is between attempts, or hung up at the first byte. The next episode tries again.
            }
        }
    }
}
