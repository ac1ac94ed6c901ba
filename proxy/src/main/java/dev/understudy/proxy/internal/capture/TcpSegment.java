package dev.understudy.proxy.internal.capture;

import java.nio.ByteBuffer;

/**
 * One TCP segment.
 *
 * @param payload what was captured of it, which serves only until the next packet is read
 * @param length that of the payload as it was sent
 */
record TcpSegment(
        long micros,
        Address from,
        Address to,
        int sequence,
        int acknowledged,
        int flags,
        ByteBuffer payload,
        int length) {
    static final int FIN = 1;
    static final int SYN = 2;
    static final int RST = 4;
    static final int ACK = 16;

    /** An IP address of up to 128 bits, and a port. */
    record Address(long high, long low, int port) {}

    boolean has(int flag) {
        return (flags & flag) != 0;
    }
}
