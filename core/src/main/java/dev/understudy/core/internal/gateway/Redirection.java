package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.internal.Ascii;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A node's word that it has not run a command, and that it or another will.
 *
 * @param address where to ask next, or empty to try again
 * @param once whether it is ASK, which holds for this command alone
 */
record Redirection(String address, boolean once) {
    private static final Pattern ELSEWHERE = Pattern.compile("-(MOVED|ASK) (\\d{1,5}) (\\S*:\\d+)\r\n");
    private static final String TRY_AGAIN = "-TRYAGAIN Multiple keys request during rehashing of slot\r\n";

    /** It takes only a node's exact words, since a script that has written may return an error much like them. */
    static @Nullable Redirection in(byte[] frame, int slot) {
        if (!FrameReader.isError(frame)) {
            return null;
        }
        Matcher elsewhere = ELSEWHERE.matcher(Ascii.text(frame));
        if (elsewhere.matches() && Integer.parseInt(elsewhere.group(2)) == slot) {
            return new Redirection(elsewhere.group(3), elsewhere.group(1).equals("ASK"));
        }
        return FrameReader.startsWith(frame, TRY_AGAIN) ? new Redirection("", false) : null;
    }
}
