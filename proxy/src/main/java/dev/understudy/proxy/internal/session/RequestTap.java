package dev.understudy.proxy.internal.session;

import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.CommandTypes;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RequestDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** Reads the commands in a client's bytes as they go by. It keeps a large argument only if the memory budget allows. */
final class RequestTap {
    private static final int ARGUMENT_BYTES = 24;
    private static final byte[][] NAMELESS = {{}};

    /** Told of each command. */
    interface Listener {
        /**
         * A command has been read to its end.
         *
         * @param cut why some arguments have been replaced by the empty string, or null if none has
         * @param keysKnown false if one of those may be a key, or arguments are missing from its end
         */
        void onCommand(Exchange exchange, @Nullable Reason cut, boolean keysKnown);
    }

    private final CommandTypes types;
    private final MemoryBudget budget;
    private final Listener listener;
    private final RequestDecoder decoder = new RequestDecoder();

    /** The start of a line whose end is still to come. */
    private byte[] leftOver = {};

    /** Where the current command begins in the bytes that are being read, or -1 if it began in earlier ones. */
    private int commandStart;

    private long declared;
    private long kept;
    private long taken;

    RequestTap(CommandTypes types, MemoryBudget budget, Listener listener) {
        this.types = types;
        this.budget = budget;
        this.listener = listener;
        decoder.keepOnly(this::mayKeep);
    }

    /** Consumes the bytes. False if they are not commands as we know them, and then nothing more can be read. */
    boolean read(ByteBuf more) {
        ByteBuf in = leftOver.length == 0
                ? more
                : Unpooled.buffer(leftOver.length + more.readableBytes())
                        .writeBytes(leftOver)
                        .writeBytes(more);
        commandStart = declared == 0 && leftOver.length == 0 ? more.readerIndex() : -1;
        budget.release(leftOver.length);
        leftOver = new byte[0];
        int shift = more.writerIndex() - in.writerIndex();
        try {
            while (readCommand(in)) {
                commandStart = in.readerIndex() + shift;
            }
        } catch (ProtocolException e) {
            return false;
        }
        int left = in.readableBytes();
        if (left <= MemoryBudget.FREE_BYTES) {
            budget.take(left);
        } else if (!budget.tryTake(left)) {
            return false;
        }
        leftOver = ByteBufUtil.getBytes(in);
        return true;
    }

    /** For the command that the listener is being told of. Nothing changes unless it lies wholly in these bytes. */
    void askForText(Exchange exchange, boolean queued, ByteBuf bytes) {
        byte[] digest = exchange.command()[1];
        if (commandStart < 0 || !exchange.asksForText(queued)) {
            return;
        }
        int at = ByteBufUtil.indexOf(
                Unpooled.wrappedBuffer(digest), bytes.duplicate().readerIndex(commandStart));
        if (at >= 0) {
            exchange.spoilDigest();
            bytes.setBytes(at, digest);
        }
    }

    void close() {
        releaseCommand();
        budget.release(leftOver.length);
        leftOver = new byte[0];
    }

    private boolean readCommand(ByteBuf in) {
        try {
            byte[][] command = decoder.next(in);
            if (command == null) {
                return false;
            }
            releaseCommand();
            listener.onCommand(types.exchange(command), null, true);
        } catch (RequestDecoder.TooLargeException e) {
            Reason cut = declared > budget.maxEntryBytes() ? Reason.TOO_LARGE : Reason.QUEUE_FULL;
            releaseCommand();
            Exchange outline = types.exchange(e.outline().length == 0 ? NAMELESS : e.outline());
            boolean keysKnown = e.isOutlineComplete()
                    && outline.script() == null
                    && outline.keys().stream().allMatch(key -> key.length > 0);
            listener.onCommand(outline, cut, keysKnown);
        }
        return true;
    }

    private boolean mayKeep(int length) {
        long bytes = (long) ARGUMENT_BYTES + length;
        declared += bytes;
        if (kept + bytes > MemoryBudget.FREE_BYTES) {
            if (kept + bytes > budget.maxEntryBytes() || !budget.tryTake(bytes)) {
                return false;
            }
            taken += bytes;
        }
        kept += bytes;
        return true;
    }

    private void releaseCommand() {
        if (taken > 0) {
            budget.release(taken);
        }
        declared = 0;
        kept = 0;
        taken = 0;
    }
}
