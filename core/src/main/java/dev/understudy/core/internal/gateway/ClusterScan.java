package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One call of SCAN, which walks the masters in turn. The cursor's low bits say which, and the rest is that node's cursor. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record ClusterScan(byte[][] command, NodeLinks links, List<Endpoint> masters, Consumer<byte[]> then) {
    private static final int NODE_BITS = 10;

    void start() {
        long cursor;
        try {
            cursor = Long.parseUnsignedLong(Arguments.word(command, 1));
        } catch (NumberFormatException e) {
            links.home().send(command, then);
            return;
        }
        int node = (int) (cursor & ((1 << NODE_BITS) - 1));
        ask(Math.min(node, masters.size() - 1), cursor >>> NODE_BITS, new ArrayList<>());
    }

    private void ask(int node, long cursor, List<Reply> keys) {
        byte[][] local = command.clone();
        local[1] = Ascii.bytes(cursor);
        links.to(masters.get(node)).send(local, frame -> {
            if (FrameReader.isError(frame)) {
                then.accept(frame);
            } else {
                onPage(node, FrameReader.decode(frame), keys);
            }
        });
    }

    private void onPage(int node, Reply page, List<Reply> keys) {
        keys.addAll(Fields.elements(Fields.get(page, 1)));
        long next = Long.parseUnsignedLong(Fields.text(Fields.get(page, 0)));
        if (next == 0 && node + 1 < masters.size()) {
            ask(node + 1, 0, keys);
        } else if (Long.numberOfLeadingZeros(next) < NODE_BITS) {
            then.accept(Frames.refusal("SCAN", "this server's cursors leave no room to name a node"));
        } else {
            String cursor = next == 0 ? "0" : Long.toUnsignedString(next << NODE_BITS | node);
            then.accept(RespEncoder.toBytes(Reply.array(Reply.bulk(cursor), new Reply.Array(keys)), Protocol.RESP2));
        }
    }
}
