package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Outbox;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What goes to a client: whole frames, and one long frame at a time in pieces, as a node sends them. */
final class Replies {
    private final Outbox outbox;
    private final List<byte[]> postponed = new ArrayList<>();
    private long postponedBytes;
    private @Nullable NodeLink streaming;

    Replies(Channel client) {
        outbox = new Outbox(client);
    }

    /** The link whose frame the client has a part of. */
    @Nullable
    NodeLink streaming() {
        return streaming;
    }

    void write(byte[] frame) {
        if (streaming == null) {
            outbox.write(frame);
        } else {
            postponed.add(frame);
            postponedBytes += frame.length;
        }
    }

    void begin(NodeLink link, byte[] start) {
        outbox.write(start);
        streaming = link;
    }

    void forward(ByteBuf in, int from, int length) {
        outbox.write(in, from, length);
    }

    void finish() {
        streaming = null;
        postponed.forEach(outbox::write);
        postponed.clear();
        postponedBytes = 0;
    }

    long postponedBytes() {
        return postponedBytes;
    }

    long unsentBytes() {
        return GatewayMemory.unsent(outbox);
    }

    void whenSent(Runnable action) {
        outbox.whenSent(action);
    }
}
