package dev.understudy.proxy.internal.capture;

import java.nio.ByteBuffer;

/** Finds the TCP segment in a captured packet. Checksums are not looked at, since a sender's card fills them in later. */
final class Packets {
    // Link types, as registered for pcap files.
    private static final int BSD_LOOPBACK = 0;
    private static final int ETHERNET = 1;
    private static final int RAW = 101;
    private static final int OPENBSD_LOOPBACK = 108;
    private static final int LINUX_ANY = 113;
    private static final int RAW_IPV4 = 228;
    private static final int RAW_IPV6 = 229;
    private static final int LINUX_ANY_2 = 276;

    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86DD;
    private static final int VLAN = 0x8100;
    private static final int OUTER_VLAN = 0x88A8;

    private static final int TCP = 6;
    private static final int HOP_OPTIONS = 0;
    private static final int ROUTING = 43;
    private static final int DESTINATION_OPTIONS = 60;
    private static final int IPV4_HEADER_BYTES = 20;
    private static final int IPV6_HEADER_BYTES = 40;
    private static final int TCP_HEADER_BYTES = 20;

    /** The offset of a fragment, and the flag that more follow. */
    private static final int FRAGMENT_BITS = 0x3FFF;

    private final TcpConnections connections;
    private final Shortfall shortfall;
    private ByteBuffer packet = ByteBuffer.allocate(0);
    private long micros;

    Packets(TcpConnections connections, Shortfall shortfall) {
        this.connections = connections;
        this.shortfall = shortfall;
    }

    void read(long capturedAt, int linkType, ByteBuffer bytes) {
        micros = capturedAt;
        packet = bytes;
        switch (linkType) {
            case ETHERNET -> readFrame(12, 14);
            case LINUX_ANY -> readFrame(14, 16);
            case LINUX_ANY_2 -> readFrame(0, 20);
            case BSD_LOOPBACK, OPENBSD_LOOPBACK -> readIp(4);
            case RAW, RAW_IPV4, RAW_IPV6 -> readIp(0);
            default -> shortfall.add(Shortfall.Kind.OTHER_LINK, 1);
        }
    }

    private void readFrame(int typeAt, int bodyAt) {
        int type = shortAt(typeAt);
        int at = bodyAt;
        for (; type == VLAN || type == OUTER_VLAN; at += 4) {
            type = shortAt(at + 2);
        }
        if (type == IPV4 || type == IPV6) {
            readIp(at);
        }
    }

    /** A fragment is passed over, and so counts as lost. TCP avoids them. */
    private void readIp(int at) {
        int version = byteAt(at) >> 4;
        if (version == 4
                && byteAt(at + 9) == TCP
                && (shortAt(at + 6) & FRAGMENT_BITS) == 0
                && holds(at + IPV4_HEADER_BYTES)) {
            readTcp(
                    at + 4 * (byteAt(at) & 0xF),
                    endOf(at, shortAt(at + 2)),
                    0,
                    packet.getInt(at + 12),
                    0,
                    packet.getInt(at + 16));
        } else if (version == 6 && holds(at + IPV6_HEADER_BYTES)) {
            int protocol = byteAt(at + 6);
            int next = at + IPV6_HEADER_BYTES;
            while ((protocol == HOP_OPTIONS || protocol == ROUTING || protocol == DESTINATION_OPTIONS)
                    && next < packet.limit()) {
                protocol = byteAt(next);
                next += 8 * (byteAt(next + 1) + 1);
            }
            if (protocol == TCP) {
                readTcp(
                        next,
                        endOf(at + IPV6_HEADER_BYTES, shortAt(at + 4)),
                        packet.getLong(at + 8),
                        packet.getLong(at + 16),
                        packet.getLong(at + 24),
                        packet.getLong(at + 32));
            }
        }
    }

    /** The length is 0 in a packet that the card is yet to cut into segments. */
    private int endOf(int start, int length) {
        return length == 0 ? packet.limit() : start + length;
    }

    private void readTcp(int at, int end, long fromHigh, long fromLow, long toHigh, long toLow) {
        int payloadAt = at + 4 * (byteAt(at + 12) >> 4);
        if (!holds(at + TCP_HEADER_BYTES) || payloadAt < at + TCP_HEADER_BYTES || payloadAt > end) {
            return;
        }
        int captured = Math.max(0, Math.min(end, packet.limit()) - payloadAt);
        connections.read(new TcpSegment(
                micros,
                new TcpSegment.Address(fromHigh, fromLow, shortAt(at)),
                new TcpSegment.Address(toHigh, toLow, shortAt(at + 2)),
                packet.getInt(at + 4),
                packet.getInt(at + 8),
                byteAt(at + 13),
                packet.slice(captured == 0 ? 0 : payloadAt, captured),
                end - payloadAt));
    }

    private boolean holds(int headerEnd) {
        boolean holds = headerEnd <= packet.limit();
        if (!holds) {
            shortfall.add(Shortfall.Kind.CUT_PACKETS, 1);
        }
        return holds;
    }

    /** Past the end of the packet, 0. */
    private int byteAt(int at) {
        return at < packet.limit() ? Byte.toUnsignedInt(packet.get(at)) : 0;
    }

    private int shortAt(int at) {
        return byteAt(at) << 8 | byteAt(at + 1);
    }
}
