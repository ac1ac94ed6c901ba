package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Feature;
import dev.understudy.resp.internal.Ascii;

/** Which arguments MONITOR and SLOWLOG must not show. */
final class Passwords {
    private static final byte[] REDACTED = Ascii.bytes("(redacted)");

    private Passwords() {}

    /** The argument, or {@code (redacted)}. */
    static byte[] shown(Call call, int index) {
        return isSecret(call, index) ? REDACTED : call.arg(index);
    }

    private static boolean isSecret(Call call, int index) {
        return switch (call.command().name()) {
            case "auth" -> index > 0;
            case "hello" -> index > 2 && (call.is(index - 1, "AUTH") || call.is(index - 2, "AUTH"));
            case "config|set" -> index > 2 && index % 2 == 1 && call.is(index - 1, "REQUIREPASS");
            case "acl|setuser" -> index > 1;
            case "acl|getuser", "acl|deluser" -> index > 1 && call.has(Feature.SLOWLOG_HIDES_USER_NAMES);
            default -> false;
        };
    }
}
