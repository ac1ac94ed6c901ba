package dev.understudy.proxy.internal.findings;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.List;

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
        List<byte[][]> state) {}
