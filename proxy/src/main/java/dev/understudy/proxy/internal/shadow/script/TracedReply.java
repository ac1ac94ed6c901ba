package dev.understudy.proxy.internal.shadow.script;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespEncoder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The shadow's reply to a traced script, taken apart.
 *
 * @param frame what it would have answered to the script itself, but for what {@link #restored} puts right
 * @param line where the script failed, or 0 if that is not known
 */
@SuppressWarnings("ArrayRecordComponent") // Replies are never compared in this form.
public record TracedReply(Trace trace, byte[] frame, long line) {
    private static final Pattern IN_ERROR = Pattern.compile(Tracer.MARK + "(\\d{1,9})_(\\w*+)" + Tracer.MARK);
    private static final Pattern ESCAPE = Pattern.compile("_(\\p{XDigit}{2})");
    private static final Pattern LINE = Pattern.compile("(user_(?:script|function): ?)(\\d{1,9})");

    /** A reply that holds no trace, such as the refusal of a script that never began, is left as it is. */
    public static TracedReply of(byte[] frame, Protocol protocol) {
        if (FrameReader.isError(frame)) {
            return ofError(frame);
        }
        List<byte[]> parts = FrameReader.elements(frame);
        if (parts.isEmpty() || parts.size() > 2 || !(decode(parts.get(0)) instanceof Reply.Bulk trace)) {
            return new TracedReply(Trace.NONE, frame, 0);
        }
        // A Lua table cannot hold a nil.
        byte[] result = parts.size() == 2 ? parts.get(1) : RespEncoder.toBytes(Reply.Nil.BULK, protocol);
        return new TracedReply(Trace.parse(trace.bytes()), result, 0);
    }

    /**
     * The frame, with an error naming the script and its line where it names the traced form and a line of the tracer.
     *
     * @param lastLine as {@link Tracer#lastLine}
     * @param primary the primary's reply. Its line is taken where ours is not known, which leaves the rest to compare
     */
    public byte[] restored(String tracedName, String name, long lastLine, byte[] primary) {
        if (!FrameReader.isError(frame) || !(decode(frame) instanceof Reply.Err error)) {
            return frame;
        }

        String failedAt = line > 0 || !FrameReader.isError(primary)
                ? Long.toString(line)
                : LINE.matcher(Ascii.text(primary))
                        .results()
                        .reduce((first, last) -> last)
                        .map(place -> place.group(2))
                        .orElse("0");
        String text = LINE.matcher(error.text().replace(tracedName, name))
                .replaceAll(place -> Long.parseLong(place.group(2)) > lastLine ? "$1" + failedAt : "$0");
        return encode(new Reply.Err(text, error.blob()));
    }

    private static TracedReply ofError(byte[] frame) {
        if (decode(frame) instanceof Reply.Err error) {
            Matcher found = IN_ERROR.matcher(error.text());
            if (found.find()) {
                String trace = ESCAPE.matcher(found.group(2))
                        .replaceAll(escape ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
                long line = Long.parseLong(found.group(1));
                Reply.Err bare = new Reply.Err(found.replaceFirst(""), error.blob());
                return new TracedReply(Trace.parse(Ascii.bytes(trace)), encode(bare), line);
            }
        }
        return new TracedReply(Trace.NONE, frame, 0);
    }

    private static byte[] encode(Reply.Err error) {
        return RespEncoder.toBytes(error, error.blob() ? Protocol.RESP3 : Protocol.RESP2);
    }

    private static @Nullable Reply decode(byte[] frame) {
        try {
            return FrameReader.decode(frame);
        } catch (ProtocolException malformed) {
            return null;
        }
    }
}
