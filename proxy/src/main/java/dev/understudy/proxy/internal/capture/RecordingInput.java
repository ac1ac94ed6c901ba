package dev.understudy.proxy.internal.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.core.internal.CannotRunException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;

/** A file's bytes, read in place through a buffer that grows to the longest record. It never seeks, so a pipe will do. */
final class RecordingInput {
    private static final int INITIAL_BYTES = 256 * 1024;

    private final InputStream in;
    private ByteBuffer buffer = ByteBuffer.allocate(INITIAL_BYTES).limit(0);
    private long discarded;

    RecordingInput(InputStream in) {
        this.in = in;
    }

    /** The bytes at hand, from its position to its limit. It serves until the next {@link #has}. */
    ByteBuffer buffer() {
        return buffer;
    }

    /** That of the {@link #buffer}, with the same indexes. */
    byte[] array() {
        return buffer.array();
    }

    /** Of the next unread byte. */
    long offset() {
        return discarded + buffer.position();
    }

    /** Reads until so many bytes are at hand. False if the file ends first. */
    boolean has(int count) throws DamageException {
        while (buffer.remaining() < count) {
            if (buffer.limit() == buffer.capacity()) {
                makeRoom();
            }
            int read = read();
            if (read < 0) {
                return false;
            }
            buffer.limit(buffer.limit() + read);
        }
        return true;
    }

    /** As {@link #has}, for a record that starts at the position. */
    ByteBuffer require(int count, String record) throws DamageException {
        if (!has(count)) {
            throw new DamageException(offset(), true, "it ends in the middle of " + record);
        }
        return buffer;
    }

    void skip(int count) {
        buffer.position(buffer.position() + count);
    }

    /** Up to so many of the next bytes, one char each. They stay unread. */
    String peek(int most) throws DamageException {
        int count = has(most) ? most : buffer.remaining();
        return new String(buffer.array(), buffer.position(), count, ISO_8859_1);
    }

    /** All that is unread, for a decoder to take over. */
    InputStream rest() {
        return new SequenceInputStream(
                new ByteArrayInputStream(buffer.array(), buffer.position(), buffer.remaining()), in) {
            @Override
            public int available() {
                return 1; // Or else GZIPInputStream may end at the first of several members.
            }
        };
    }

    DamageException damage(String what) {
        return new DamageException(offset(), false, what);
    }

    private void makeRoom() {
        discarded += buffer.position();
        ByteBuffer next = buffer.remaining() > buffer.capacity() / 2
                ? ByteBuffer.allocate(2 * buffer.capacity())
                        .order(buffer.order())
                        .put(buffer)
                : buffer.compact();
        buffer = next.flip();
    }

    private int read() throws DamageException {
        try {
            return in.read(buffer.array(), buffer.limit(), buffer.capacity() - buffer.limit());
        } catch (EOFException e) {
            throw new DamageException(offset(), true, "its gzip stream ends too soon");
        } catch (IOException e) {
            throw damage(CannotRunException.causeOf(e));
        }
    }
}
