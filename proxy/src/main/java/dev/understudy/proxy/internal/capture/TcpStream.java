package dev.understudy.proxy.internal.capture;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/**
 * Puts the bytes that one client sent back in order. A segment that comes early waits for those before it, until the
 * server acknowledges them: that shows that they arrived, and that the capture has lost them.
 */
final class TcpStream {
    // For a capture of one direction, which has no acknowledgements.
    private static final int MAX_WAITING_BYTES = 4 << 20;
    private static final long MAX_WAIT_MICROS = 3_000_000;

    private final int firstByte;
    private final RequestStream requests;
    private final Shortfall shortfall;

    /** By their place in the stream. */
    private final TreeMap<Long, TcpSegment> early = new TreeMap<>();

    private long waitingBytes;

    /** How many bytes have been passed on or given up. Unlike a sequence number, it never wraps. */
    private long position;

    /** The place of the client's FIN, which takes a sequence number but is no byte. */
    private long end = Long.MAX_VALUE;

    private long micros;
    private boolean closed;

    TcpStream(int firstByte, RequestStream requests, Shortfall shortfall) {
        this.firstByte = firstByte;
        this.requests = requests;
        this.shortfall = shortfall;
    }

    boolean beganAt(int sequence) {
        return sequence == firstByte;
    }

    boolean carriedCommands() {
        return requests.carriedCommands();
    }

    void fromClient(TcpSegment segment) {
        if (closed) {
            return;
        }
        micros = segment.micros();
        long start = placeOf(segment.sequence());
        if (segment.has(TcpSegment.FIN)) {
            end = start + segment.length();
        }
        if (start <= position) {
            pass(start, segment);
            passWhatFollows();
        } else if (segment.length() > 0) {
            hold(start, segment);
        }
        if (segment.has(TcpSegment.RST) || position >= end) {
            close();
        }
    }

    void fromServer(TcpSegment segment) {
        if (closed) {
            return;
        }
        micros = segment.micros();
        long received = segment.has(TcpSegment.ACK) ? placeOf(segment.acknowledged()) : 0;
        // One byte more than we have may be a FIN that the capture lost.
        if (received > position + 1 || !early.isEmpty()) {
            giveUpBefore(Math.min(received, end));
        }
        if (segment.has(TcpSegment.RST) || position >= end) {
            close();
        }
    }

    void close() {
        if (!closed) {
            closed = true;
            giveUpBefore(end != Long.MAX_VALUE ? end : early.isEmpty() ? 0 : early.lastKey());
            early.clear();
            requests.close();
        }
    }

    private long placeOf(int sequence) {
        return position + (sequence - firstByte - (int) position);
    }

    private void hold(long start, TcpSegment segment) {
        TcpSegment known = early.get(start);
        if (known == null || known.length() < segment.length()) {
            ByteBuffer copy = ByteBuffer.allocate(segment.payload().remaining())
                    .put(segment.payload())
                    .flip();
            early.put(
                    start,
                    new TcpSegment(
                            micros, segment.from(), segment.to(), segment.sequence(), 0, 0, copy, segment.length()));
            waitingBytes += segment.length() - (known == null ? 0 : known.length());
        }
        if (waitingBytes > MAX_WAITING_BYTES
                || micros - early.firstEntry().getValue().micros() > MAX_WAIT_MICROS) {
            giveUpBefore(early.firstKey());
        }
    }

    private void giveUpBefore(long place) {
        while (position < place) {
            long next = early.isEmpty() ? place : Math.min(place, early.firstKey());
            requests.lose(next - position);
            position = next;
            passWhatFollows();
        }
    }

    private void passWhatFollows() {
        while (!early.isEmpty() && early.firstKey() <= position) {
            Map.Entry<Long, TcpSegment> next = early.pollFirstEntry();
            waitingBytes -= next.getValue().length();
            pass(next.getKey(), next.getValue());
        }
    }

    /** Passes on the part that is new. */
    private void pass(long start, TcpSegment segment) {
        long seen = position - start;
        if (seen >= segment.length()) {
            return;
        }
        int captured = segment.payload().limit();
        if (seen < captured) {
            requests.read(segment.payload().position((int) seen), micros);
        }
        if (captured < segment.length()) {
            shortfall.add(Shortfall.Kind.CUT_PACKETS, 1);
            requests.lose(segment.length() - Math.max(seen, captured));
        }
        position = start + segment.length();
    }
}
