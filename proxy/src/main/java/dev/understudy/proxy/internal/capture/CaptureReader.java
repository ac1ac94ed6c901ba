package dev.understudy.proxy.internal.capture;

import dev.understudy.resp.Protocol;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Reads a file in the {@link CaptureFormat}. */
final class CaptureReader {
    private final RecordingInput in;
    private final Traffic traffic;
    private final Shortfall shortfall;
    private long micros;

    CaptureReader(RecordingInput in, Traffic traffic, Shortfall shortfall) {
        this.in = in;
        this.traffic = traffic;
        this.shortfall = shortfall;
    }

    void read() throws IOException {
        while (in.has(1)) {
            // No block is long enough to start with a letter, so files that were joined with cat can be read.
            if (in.buffer().get(in.buffer().position()) == CaptureFormat.MAGIC.charAt(0)) {
                readHeader();
            } else {
                readBlock();
            }
        }
    }

    private void readHeader() throws IOException {
        in.require(CaptureFormat.HEADER.length(), "its header");
        String header = in.peek(CaptureFormat.HEADER.length());
        if (!header.startsWith(CaptureFormat.MAGIC)) {
            throw in.damage("a block is damaged");
        } else if (!header.equals(CaptureFormat.HEADER)) {
            throw new IOException("its format is not version 1, so it needs a newer Understudy");
        }
        in.skip(header.length());
    }

    private void readBlock() throws DamageException {
        ByteBuffer bytes = in.require(CaptureFormat.BLOCK_HEADER_BYTES, "a block");
        int length = bytes.getInt(bytes.position());
        int checksum = bytes.getInt(bytes.position() + Integer.BYTES);
        if (length <= 0 || length > CaptureFormat.MAX_BLOCK_BYTES) {
            throw in.damage("a block is damaged");
        }
        bytes = in.require(CaptureFormat.BLOCK_HEADER_BYTES + length, "a block");
        int start = bytes.position() + CaptureFormat.BLOCK_HEADER_BYTES;
        if (CaptureFormat.checksum(in.array(), start, length) != checksum) {
            throw in.damage("a block has the wrong checksum");
        }
        micros = 0;
        ByteBuffer records = bytes.slice(start, length);
        try {
            while (records.hasRemaining()) {
                readRecord(records);
            }
        } catch (BufferUnderflowException e) {
            throw in.damage("a block ends in the middle of a record");
        }
        in.skip(CaptureFormat.BLOCK_HEADER_BYTES + length);
    }

    private void readRecord(ByteBuffer records) throws DamageException {
        switch (records.get()) {
            case CaptureFormat.COMMAND -> readCommand(records);
            case CaptureFormat.SCRIPT -> traffic.script(CaptureFormat.readString(records));
            case CaptureFormat.LEFT -> traffic.left(CaptureFormat.readNumber(records));
            case CaptureFormat.LOST -> shortfall.add(Shortfall.Kind.DROPPED, CaptureFormat.readNumber(records));
            default -> throw in.damage("a block holds a record of an unknown type");
        }
    }

    private void readCommand(ByteBuffer records) throws DamageException {
        micros += CaptureFormat.readNumber(records);
        long subscriber = CaptureFormat.readNumber(records);
        int database = (int) CaptureFormat.readNumber(records);
        Protocol protocol = CaptureFormat.readNumber(records) == 3 ? Protocol.RESP3 : Protocol.RESP2;
        byte[][] command = new byte[CaptureFormat.readCount(records)][];
        if (command.length == 0 || database < 0) {
            throw in.damage("a block holds a malformed command");
        }
        Arrays.setAll(command, i -> CaptureFormat.readString(records));
        traffic.command(new RecordedCommand(
                micros, subscriber == 0 ? null : subscriber, database, protocol, command, List.of()));
    }
}
