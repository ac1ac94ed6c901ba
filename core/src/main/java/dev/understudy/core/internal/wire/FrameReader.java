package dev.understudy.core.internal.wire;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.ReplyDecoder;
import dev.understudy.resp.internal.ReplyFramer;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a server's bytes into replies. It holds no more of a reply than it is told to, however long that is. */
public abstract class FrameReader extends ChannelInboundHandlerAdapter {
    /** Enough of a reply that is too long to keep to tell what sort it is. */
    private static final int HEAD_BYTES = 64;

    private static final byte[] EMPTY = {};

    private final ReplyFramer framer = new ReplyFramer();
    private byte[] kept = EMPTY;
    private int keptLength;
    private int limit = -1;
    private boolean whole = true;

    /** A reply of this RESP type begins. Returns the most bytes to keep of it. */
    protected abstract int onStart(byte type);

    /** The next piece of the reply, which may be all of it. */
    protected void onBytes(ByteBuf in, int from, int length) {}

    /** The reply has ended. If it was too long to keep whole, these are its first bytes. */
    protected abstract void onFrame(byte[] frame, boolean whole);

    /** Asked before the memory for the reply grows by so many bytes. After a refusal the reply is not kept whole. */
    protected boolean mayKeep(int moreBytes) {
        return true;
    }

    /** The reply will not be kept whole, and what was kept of it is let go. */
    protected void onCut() {}

    /**
     * The frame that has just ended, as Redis would write it: without attributes, and with nothing streamed. Neither
     * changes what a reply says.
     */
    protected final byte[] plain(byte[] frame, boolean whole) {
        return framer.isPlain() || !whole
                ? frame
                : RespEncoder.toBytes(withoutAttributes(decode(frame)), Protocol.RESP3);
    }

    /** The first bytes of the reply that is coming in, or null if too few have come to tell its sort, or it is not being kept. */
    protected final byte @Nullable [] head() {
        return !whole || keptLength < HEAD_BYTES ? null : Arrays.copyOf(kept, HEAD_BYTES);
    }

    /** The memory that the reply which is coming in takes. */
    public final int keptBytes() {
        return kept.length;
    }

    /** Gives up the pieces before the one at hand, and from here on treats the reply as too long to keep. */
    protected final byte[] release() {
        byte[] pieces = Arrays.copyOf(kept, keptLength);
        cut();
        return pieces;
    }

    /** Consumes bytes that did not come by a channel of its own. */
    public final void read(ByteBuf in) {
        while (in.isReadable()) {
            readPiece(in);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf in = (ByteBuf) message;
        try {
            while (in.isReadable() && context.channel().isOpen()) {
                readPiece(in);
            }
        } finally {
            in.release();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Loops.reportIfOurs(cause);
        Loops.close(context.channel());
    }

    /** An error of our own, as a frame. */
    public static byte[] error(String text) {
        return RespEncoder.toBytes(RespEncoder.onOneLine(new Reply.Err(text)), Protocol.RESP2);
    }

    /** Whether the frame is an error. */
    public static boolean isError(byte[] frame) {
        return frame.length > 0 && (frame[0] == '-' || frame[0] == '!');
    }

    /** Whether it is a null of either protocol. */
    public static boolean isNull(byte[] frame) {
        return startsWith(frame, "_") || startsWith(frame, "$-") || startsWith(frame, "*-");
    }

    public static boolean startsWith(byte[] frame, String start) {
        if (frame.length < start.length()) {
            return false;
        }
        for (int i = 0; i < start.length(); i++) {
            if (frame[i] != start.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /**
     * The reply that a whole frame holds.
     *
     * @throws ProtocolException if the frame has a proper end but is malformed within
     */
    public static Reply decode(byte[] frame) {
        Reply reply = new ReplyDecoder().next(Unpooled.wrappedBuffer(frame));
        if (reply == null) {
            throw new ProtocolException("the reply is incomplete");
        }
        return reply;
    }

    /** The frames within an array, or none if the frame is no array. */
    public static List<byte[]> elements(byte[] frame) {
        List<byte[]> elements = new ArrayList<>();
        if (frame[0] == '*') {
            ByteBuf in = Unpooled.wrappedBuffer(frame);
            in.skipBytes(in.bytesBefore((byte) '\n') + 1);
            ReplyFramer framer = new ReplyFramer();
            for (int from = in.readerIndex(); in.isReadable() && framer.advance(in); from = in.readerIndex()) {
                elements.add(Arrays.copyOfRange(frame, from, in.readerIndex()));
            }
        }
        return elements;
    }

    /** An array of these frames. */
    public static byte[] array(List<byte[]> elements) {
        ByteArrayOutputStream frame = new ByteArrayOutputStream();
        frame.writeBytes(Ascii.bytes("*" + elements.size() + "\r\n"));
        elements.forEach(frame::writeBytes);
        return frame.toByteArray();
    }

    private static Reply withoutAttributes(Reply reply) {
        if (reply instanceof Reply.Attributed attributed) {
            return withoutAttributes(attributed.value());
        }
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.with(aggregate.elements().stream()
                        .map(FrameReader::withoutAttributes)
                        .toList())
                : reply;
    }

    private void readPiece(ByteBuf in) {
        int from = in.readerIndex();
        if (limit < 0) {
            limit = Math.max(HEAD_BYTES, onStart(in.getByte(from)));
        }
        boolean ended = framer.advance(in);
        int length = in.readerIndex() - from;
        onBytes(in, from, length);
        keep(in, from, length);
        if (ended) {
            byte[] frame = kept.length == keptLength ? kept : Arrays.copyOf(kept, keptLength);
            boolean wasWhole = whole;
            kept = EMPTY;
            keptLength = 0;
            limit = -1;
            whole = true;
            onFrame(frame, wasWhole);
        }
    }

    /** Keeps only the first bytes of the reply that is coming in. */
    protected final void cut() {
        onCut();
        whole = false;
        keptLength = Math.min(keptLength, HEAD_BYTES);
        kept = Arrays.copyOf(kept, HEAD_BYTES);
    }

    private void keep(ByteBuf in, int from, int length) {
        if (whole && !makeRoom((long) keptLength + length)) {
            cut();
        }
        int count = Math.min(length, kept.length - keptLength);
        in.getBytes(from, kept, keptLength, count);
        keptLength += count;
    }

    private boolean makeRoom(long needed) {
        if (needed <= kept.length) {
            return true;
        }
        int size = (int) Math.min(limit, Math.max(needed, 2L * keptLength));
        if (needed > limit || !mayKeep(size - kept.length)) {
            return false;
        }
        kept = Arrays.copyOf(kept, size);
        return true;
    }
}
