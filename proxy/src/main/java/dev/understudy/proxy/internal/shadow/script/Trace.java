package dev.understudy.proxy.internal.shadow.script;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.ReplyDecoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What one run of a script did on the shadow, in order. */
public record Trace(List<Step> steps) {
    /** Of a run that was not traced. */
    public static final Trace NONE = new Trace(List.of(Note.CUT));

    /** Longer arguments are cut to this many bytes. */
    public static final int MAX_ARGUMENT_BYTES = 4096;

    /** Replies are left out once a trace is this long, and calls once it is twice as long. */
    static final int MAX_BYTES = 1 << 20;

    /** A call, or something else that bears on what the script did. */
    public sealed interface Step {}

    /**
     * One command that the script called.
     *
     * @param reply null if it was too long to keep. A call that raised an error has an error without its text
     */
    @SuppressWarnings("ArrayRecordComponent") // Calls are never compared.
    public record Call(byte[][] command, @Nullable Reply reply) implements Step {}

    /** Each stands where it first happened. */
    public enum Note implements Step {
        /** It called {@code math.random}. */
        RANDOM,
        /** It called {@code math.randomseed}. */
        SEEDED,
        /** It called {@code os.clock}. */
        CLOCK,
        /** It asked for the server's name or version. */
        SERVER,
        /** It asked for its user's rights, and the shadow runs it as another user. */
        RIGHTS,
        /** It was about to make a hazardous call, or to run code that cannot be traced. */
        STOPPED,
        /** What it did from here on is not known. */
        CUT
    }

    public boolean has(Note note) {
        return steps.contains(note);
    }

    /** Reads what tracer.lua wrote. A shadow that has garbled it has told us nothing. */
    static Trace parse(byte[] text) {
        List<Step> steps = new ArrayList<>();
        ByteBuf in = Unpooled.wrappedBuffer(text);
        ReplyDecoder decoder = new ReplyDecoder();
        try {
            while (in.isReadable()) {
                steps.add(step(decoder.next(in)));
            }
            return new Trace(steps);
        } catch (ProtocolException | IllegalArgumentException garbled) {
            return NONE;
        }
    }

    private static Step step(@Nullable Reply entry) {
        List<Reply> words = Fields.elements(Fields.get(entry, 0));
        if (words.isEmpty()) {
            return Note.valueOf(Fields.text(entry).toUpperCase(Locale.ROOT));
        }
        byte[][] command = new byte[words.size()][];
        Arrays.setAll(command, i -> words.get(i) instanceof Reply.Bulk word ? word.bytes() : new byte[0]);
        return new Call(command, Fields.get(entry, 1));
    }
}
