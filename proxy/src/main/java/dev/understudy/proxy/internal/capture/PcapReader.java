package dev.understudy.proxy.internal.capture;

import dev.understudy.resp.internal.Ascii;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Reads the packets of a pcap or pcapng file, in either byte order. */
final class PcapReader {
    private static final int PCAP_MICROS = 0xA1B2C3D4;
    private static final int PCAP_NANOS = 0xA1B23C4D;
    private static final int PCAP_HEADER_BYTES = 24;
    private static final int RECORD_HEADER_BYTES = 16;

    private static final int SECTION_BLOCK = 0x0A0D0D0A;
    private static final int BYTE_ORDER_MARK = 0x1A2B3C4D;
    private static final int INTERFACE_BLOCK = 1;
    private static final int SIMPLE_PACKET_BLOCK = 3;
    private static final int ENHANCED_PACKET_BLOCK = 6;
    private static final int EMPTY_BLOCK_BYTES = 12;
    private static final int RESOLUTION_OPTION = 9;

    /** Well over the 256 KiB at which tcpdump cuts, and the 512 KiB of Linux's largest segments. */
    private static final int MAX_PACKET_BYTES = 16 << 20;

    private record Interface(int linkType, double microsPerTick) {}

    private final RecordingInput in;
    private final Packets packets;
    private final List<Interface> interfaces = new ArrayList<>();
    private long micros;

    PcapReader(RecordingInput in, Packets packets) {
        this.in = in;
        this.packets = packets;
    }

    /** From a file's first four bytes. */
    static boolean recognizes(String head) {
        int magic = head.length() < Integer.BYTES
                ? 0
                : ByteBuffer.wrap(Ascii.bytes(head)).getInt();
        return magic == SECTION_BLOCK || isPcap(magic) || isPcap(Integer.reverseBytes(magic));
    }

    void read() throws DamageException {
        int magic = intAt(0);
        if (magic == SECTION_BLOCK) {
            while (in.has(1)) {
                readBlock();
            }
            return;
        }
        in.require(PCAP_HEADER_BYTES, "its header")
                .order(isPcap(magic) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        int ticksPerMicro = intAt(0) == PCAP_NANOS ? 1000 : 1;
        int linkType = intAt(20) & 0xFFFF;
        in.skip(PCAP_HEADER_BYTES);
        while (in.has(1)) {
            readRecord(linkType, ticksPerMicro);
        }
    }

    private static boolean isPcap(int magic) {
        return magic == PCAP_MICROS || magic == PCAP_NANOS;
    }

    /** seconds | fraction | captured length | original length | packet */
    private void readRecord(int linkType, int ticksPerMicro) throws DamageException {
        in.require(RECORD_HEADER_BYTES, "a packet");
        long fraction = Integer.toUnsignedLong(intAt(4)) / ticksPerMicro;
        int captured = intAt(8);
        if (captured <= 0 || captured > MAX_PACKET_BYTES || captured > intAt(12) || fraction > 1_000_000) {
            throw in.damage("a packet's header is damaged");
        }
        in.require(RECORD_HEADER_BYTES + captured, "a packet");
        micros = Integer.toUnsignedLong(intAt(0)) * 1_000_000 + fraction;
        pass(linkType, RECORD_HEADER_BYTES, captured);
        in.skip(RECORD_HEADER_BYTES + captured);
    }

    /** type | length | body | length */
    private void readBlock() throws DamageException {
        ByteBuffer head = in.require(EMPTY_BLOCK_BYTES, "a block");
        int type = intAt(0);
        if (type == SECTION_BLOCK) {
            head.order(ByteOrder.BIG_ENDIAN);
            head.order(intAt(8) == BYTE_ORDER_MARK ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            interfaces.clear();
        }
        int length = intAt(4);
        require(length >= EMPTY_BLOCK_BYTES && length <= MAX_PACKET_BYTES && length % 4 == 0);
        in.require(length, "a block");
        require(intAt(length - 4) == length);
        switch (type) {
            case INTERFACE_BLOCK -> readInterface(length);
            case ENHANCED_PACKET_BLOCK -> readPacket(length);
            case SIMPLE_PACKET_BLOCK -> {
                require(length >= 16 && !interfaces.isEmpty() && intAt(8) >= 0);
                pass(interfaces.get(0).linkType(), 12, Math.min(intAt(8), length - 16));
            }
            default -> {}
        }
        in.skip(length);
    }

    /** link type | reserved | snap length | (code, length, value)… */
    private void readInterface(int length) throws DamageException {
        require(length >= 20);
        double microsPerTick = 1;
        for (int at = 16; at + 8 < length; at += 4 + ((shortAt(at + 2) + 3) & ~3)) {
            if (shortAt(at) == RESOLUTION_OPTION) {
                int exponent = in.buffer().get(in.buffer().position() + at + 4);
                microsPerTick = 1e6 / (exponent < 0 ? Math.pow(2, exponent & 0x7F) : Math.pow(10, exponent));
            }
        }
        interfaces.add(new Interface(shortAt(8), microsPerTick));
    }

    /** interface | time, high | time, low | captured length | original length | packet | options */
    private void readPacket(int length) throws DamageException {
        require(length >= 32
                && intAt(8) >= 0
                && intAt(8) < interfaces.size()
                && intAt(20) >= 0
                && intAt(20) <= length - 32);
        Interface from = interfaces.get(intAt(8));
        long ticks = (long) intAt(12) << 32 | Integer.toUnsignedLong(intAt(16));
        micros = (long) ((double) ticks * from.microsPerTick());
        pass(from.linkType(), 28, intAt(20));
    }

    private void pass(int linkType, int at, int length) {
        packets.read(micros, linkType, in.buffer().slice(in.buffer().position() + at, length));
    }

    private void require(boolean sound) throws DamageException {
        if (!sound) {
            throw in.damage("a block is damaged");
        }
    }

    private int intAt(int at) {
        return in.buffer().getInt(in.buffer().position() + at);
    }

    private int shortAt(int at) {
        return Short.toUnsignedInt(in.buffer().getShort(in.buffer().position() + at));
    }
}
