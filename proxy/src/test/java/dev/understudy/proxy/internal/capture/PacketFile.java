package dev.understudy.proxy.internal.capture;

import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes a capture of one TCP connection, packet by packet. Sequence numbers start just before they wrap. */
final class PacketFile {
    private static final int FIRST_BYTE = -20;

    private final ByteBuffer file = ByteBuffer.allocate(1 << 18);
    private final boolean ng;
    private final int linkType;
    private final boolean ipv6;
    private int snapLength = 1 << 16;
    private int serverPort = 6379;
    private int seconds;

    PacketFile() {
        this(false, ByteOrder.LITTLE_ENDIAN, 1, false);
    }

    PacketFile(boolean ng, ByteOrder order, int linkType, boolean ipv6) {
        this.ng = ng;
        this.linkType = linkType;
        this.ipv6 = ipv6;
        file.order(order);
        if (ng) {
            file.putInt(0x0A0D0D0A)
                    .putInt(28)
                    .putInt(0x1A2B3C4D)
                    .putShort((short) 1)
                    .putShort((short) 0)
                    .putLong(-1)
                    .putInt(28);
            // The option says that times are in milliseconds.
            file.putInt(1)
                    .putInt(32)
                    .putShort((short) linkType)
                    .putShort((short) 0)
                    .putInt(snapLength);
            file.putShort((short) 9)
                    .putShort((short) 1)
                    .put(new byte[] {3, 0, 0, 0})
                    .putInt(0)
                    .putInt(32);
        } else {
            file.putInt(0xA1B2C3D4)
                    .putShort((short) 2)
                    .putShort((short) 4)
                    .putLong(0)
                    .putInt(snapLength)
                    .putInt(linkType);
        }
    }

    static String resp(String line) {
        ByteBuf out = Unpooled.buffer();
        RespEncoder.writeCommand(CliQuoting.split(line), out);
        return Ascii.text(ByteBufUtil.getBytes(out));
    }

    PacketFile snapLength(int bytes) {
        snapLength = bytes;
        return this;
    }

    PacketFile serverPort(int port) {
        serverPort = port;
        return this;
    }

    PacketFile at(int second) {
        seconds = second;
        return this;
    }

    PacketFile connect() {
        return packet(true, FIRST_BYTE - 1, 0, TcpSegment.SYN, "")
                .packet(false, 0, FIRST_BYTE, TcpSegment.SYN | TcpSegment.ACK, "");
    }

    /** @param place of the payload in all that the client sends */
    PacketFile send(int place, String payload) {
        return packet(true, FIRST_BYTE + place, 1, TcpSegment.ACK, payload);
    }

    PacketFile answer(int received, String payload) {
        return packet(false, 1, FIRST_BYTE + received, TcpSegment.ACK, payload);
    }

    PacketFile hangUp(int place) {
        return packet(true, FIRST_BYTE + place, 1, TcpSegment.ACK | TcpSegment.FIN, "")
                .answer(place + 1, "");
    }

    byte[] bytes() {
        return Arrays.copyOf(file.array(), file.position());
    }

    private PacketFile packet(boolean fromClient, int sequence, int acknowledged, int flags, String payload) {
        ByteBuffer packet = ByteBuffer.allocate(100 + payload.length());
        short etherType = (short) (ipv6 ? 0x86DD : 0x0800);
        switch (linkType) {
            case 1 ->
                packet.put(new byte[12])
                        .putShort((short) 0x8100)
                        .putShort((short) 7)
                        .putShort(etherType);
            case 113 -> packet.put(new byte[14]).putShort(etherType);
            case 276 -> packet.putShort(etherType).put(new byte[18]);
            case 0 -> packet.putInt(Integer.reverseBytes(ipv6 ? 30 : 2));
            default -> {}
        }
        int from = fromClient ? 1 : 2;
        if (ipv6) {
            packet.putInt(6 << 28)
                    .putShort((short) (20 + payload.length()))
                    .put((byte) 6)
                    .put((byte) 64);
            packet.putLong(0).putLong(from).putLong(0).putLong(3 - from);
        } else {
            packet.putShort((short) 0x4500)
                    .putShort((short) (40 + payload.length()))
                    .putInt(0x4000)
                    .putInt(0x40060000);
            packet.putInt(0x7F000000 + from).putInt(0x7F000003 - from);
        }
        packet.putShort((short) (fromClient ? 50_000 : serverPort))
                .putShort((short) (fromClient ? serverPort : 50_000));
        packet.putInt(sequence)
                .putInt(acknowledged)
                .put((byte) 0x50)
                .put((byte) flags)
                .put(new byte[6])
                .put(Ascii.bytes(payload));
        int captured = Math.min(packet.position(), snapLength);
        int padded = (captured + 3) & ~3;
        if (ng) {
            file.putInt(6)
                    .putInt(32 + padded)
                    .putInt(0)
                    .putInt(0)
                    .putInt(1000 * seconds)
                    .putInt(captured)
                    .putInt(packet.position());
            file.put(packet.array(), 0, padded).putInt(32 + padded);
        } else {
            file.putInt(seconds)
                    .putInt(0)
                    .putInt(captured)
                    .putInt(packet.position())
                    .put(packet.array(), 0, captured);
        }
        return this;
    }
}
