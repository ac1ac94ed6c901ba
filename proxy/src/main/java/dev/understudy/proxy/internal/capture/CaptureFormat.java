package dev.understudy.proxy.internal.capture;

import io.netty.buffer.ByteBuf;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * The format of {@code proxy --capture}, which docs/replay.md describes. It is released: a change needs a new version.
 *
 * <pre>
 * file:    "understudy capture 1\\n" | block…
 * block:   length of the records, 4 bytes | their CRC-32C, 4 bytes | record…
 * record:  'C' | time | subscriber | database | protocol | count | string…     a command
 *          'S' | string                                                        a script's text
 *          'E' | subscriber                                                    a subscriber has left
 *          'L' | count                                                         commands are missing
 * </pre>
 */
final class CaptureFormat {
    static final String MAGIC = "understudy capture ";
    static final String HEADER = MAGIC + "1\n";
    static final int BLOCK_HEADER_BYTES = 8;
    static final int MAX_BLOCK_BYTES = 2 * RecordedCommand.MAX_BYTES;

    static final byte COMMAND = 'C';
    static final byte SCRIPT = 'S';
    static final byte LEFT = 'E';
    static final byte LOST = 'L';

    private CaptureFormat() {}

    static int checksum(byte[] bytes, int from, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, from, length);
        return (int) crc.getValue();
    }

    /** Seven bits a byte, the lowest first. The highest bit says that more follow. */
    static void writeNumber(ByteBuf out, long number) {
        long rest = number;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            out.writeByte((int) rest | 0x80);
        }
        out.writeByte((int) rest);
    }

    static long readNumber(ByteBuffer in) {
        long number = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            number |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return number;
            }
        }
    }

    static void writeString(ByteBuf out, byte[] string) {
        writeNumber(out, string.length);
        out.writeBytes(string);
    }

    static byte[] readString(ByteBuffer in) {
        byte[] string = new byte[readCount(in)];
        in.get(string);
        return string;
    }

    /** Of things that take a byte or more each. */
    static int readCount(ByteBuffer in) {
        long count = readNumber(in);
        if (count < 0 || count > in.remaining()) {
            throw new BufferUnderflowException();
        }
        return (int) count;
    }
}
