package dev.understudy.core.internal.log;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * A command that the two servers answered differently, with what it takes to make them do so again.
 *
 * @param name what it is counted and grouped under, such as {@code GET} or {@code OBJECT ENCODING}
 * @param queued for EXEC, the commands since MULTI; else empty
 * @param kind the label of the kind of difference. It is text so that a log with newer kinds can still be read
 * @param detail how the replies differ, for people. It never quotes data, and so is never redacted
 * @param history recent commands on the keys before this one, oldest first; may be empty
 * @param state commands that rebuild the keys as the primary held them shortly after this one; may be empty
 */
@SuppressWarnings("ArrayRecordComponent") // A command is a byte[][] everywhere, and mismatches are never compared.
public record Mismatch(
        String name,
        byte[][] command,
        List<byte[][]> queued,
        int database,
        Protocol protocol,
        List<byte[]> keys,
        String kind,
        String detail,
        Reply primary,
        Reply shadow,
        List<byte[][]> history,
        List<byte[][]> state) {
    /** The name of one that was found by comparing a key. Its command is a read that shows it, and its kind is the key's. */
    public static final String STORED_DATA = "(STORED DATA)";

    private static final int MAX_NAME_LENGTH = 48;
    private static final Pattern UNPRINTABLE = Pattern.compile("[^ -~]");

    /** A command's name as it is shown: short, printable and in capitals, whatever a client sent. */
    public static String label(String name) {
        String start = name.substring(0, Math.min(name.length(), MAX_NAME_LENGTH));
        return UNPRINTABLE.matcher(start).replaceAll("?").replace('|', ' ').toUpperCase(Locale.ROOT);
    }
}
