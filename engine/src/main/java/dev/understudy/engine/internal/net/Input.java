package dev.understudy.engine.internal.net;

import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The commands that a socket has sent and that have yet to run.
 *
 * <p>A pipeline is decoded several commands ahead, and their keys are fetched from memory together. On a large keyspace
 * a command spends most of its time waiting for memory, and this way the waits overlap.
 */
final class Input {
    private static final int LOOK_AHEAD = 16;
    private static final int DIGEST_LENGTH = 40;

    private final RequestDecoder decoder = new RequestDecoder();
    private final Queue<byte[][]> decoded = new ArrayDeque<>(2);
    private ByteBuf bytes = Unpooled.EMPTY_BUFFER;
    /** What is wrong with the request behind the decoded ones. */
    private @Nullable RuntimeException failure;

    void add(ByteBuf more, ByteBufAllocator allocator) {
        bytes = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(
                allocator, bytes.isReadable() ? bytes.discardSomeReadBytes() : bytes, more);
    }

    int undecodedBytes() {
        return bytes.readableBytes();
    }

    /** The next command, or null if it has not all arrived. It throws as {@link RequestDecoder#next} does. */
    byte @Nullable [][] next(Database database, boolean authenticated) {
        if (decoded.isEmpty() && failure == null) {
            decoder.setAuthenticated(authenticated);
            decode(authenticated ? LOOK_AHEAD : 1); // An AUTH changes the limits for what follows it.
            if (decoded.size() > 1) {
                database.prefetch(likelyKeys());
            }
        }
        RuntimeException due = failure;
        if (due != null && decoded.isEmpty()) {
            failure = null;
            throw due;
        }
        return decoded.poll();
    }

    void release() {
        bytes.release();
        bytes = Unpooled.EMPTY_BUFFER;
    }

    private void decode(int limit) {
        try {
            while (decoded.size() < limit) {
                byte[][] command = decoder.next(bytes);
                if (command == null) {
                    break;
                }
                decoded.add(command);
            }
        } catch (ProtocolException | RequestDecoder.TooLargeException e) {
            failure = e;
        }
        if (!bytes.isReadable()) {
            release();
        }
    }

    /** Nearly always the key, which in EVALSHA follows the script's digest. A wrong guess costs less than asking the command table. */
    private byte[][] likelyKeys() {
        byte[][] keys = new byte[decoded.size()][];
        int index = 0;
        for (byte[][] command : decoded) {
            boolean callsScript = command.length > 3 && command[1].length == DIGEST_LENGTH;
            keys[index++] = command[callsScript ? 3 : Math.min(1, command.length - 1)];
        }
        return keys;
    }
}
