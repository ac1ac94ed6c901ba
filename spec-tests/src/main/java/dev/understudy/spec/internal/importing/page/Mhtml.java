package dev.understudy.spec.internal.importing.page;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.resp.internal.Ascii;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.util.CharsetUtil;

/** A web archive, which is what a browser saves as "a single file". */
final class Mhtml {
    private static final Pattern HEADER = Pattern.compile("(?im)^Content-Type: *multipart/related");

    private Mhtml() {}

    static boolean startsLikeOne(String start) {
        return start.matches("(?s)[\\w-]++: .*") && HEADER.matcher(start).find();
    }

    /** The first HTML part, since later ones are frames. It is in UTF-8 if the archive declares its encoding. */
    static byte[] pageOf(Path file, byte[] archive) throws IOException {
        MimeTokenStream parts = new MimeTokenStream(MimeConfig.PERMISSIVE);
        // A copy may have lost MIME's line endings.
        parts.parse(new ByteArrayInputStream(Ascii.bytes(Ascii.text(archive).replaceAll("\r(?!\n)", "\r\n"))));
        try {
            for (EntityState state = parts.getState(); state != EntityState.T_END_OF_STREAM; state = parts.next()) {
                if (state == EntityState.T_BODY
                        && parts.getBodyDescriptor().getMimeType().equals("text/html")) {
                    byte[] page = parts.getDecodedInputStream().readAllBytes();
                    Charset charset =
                            CharsetUtil.lookup(parts.getBodyDescriptor().getCharset());
                    // ASCII is only MIME's default.
                    return charset == null || charset.equals(US_ASCII)
                            ? page
                            : new String(page, charset).getBytes(UTF_8);
                }
            }
        } catch (MimeException e) {
            throw new CannotRunException(file + ": the web archive is damaged", e);
        }
        throw new CannotRunException(file + ": the web archive holds no HTML page");
    }
}
