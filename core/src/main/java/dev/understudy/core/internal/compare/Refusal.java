package dev.understudy.core.internal.compare;

import dev.understudy.resp.Reply;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A way in which a server declines a command as such, whatever its arguments and the data. */
public enum Refusal {
    UNSUPPORTED("not supported"),
    FORBIDDEN("not permitted");

    private static final Pattern UNKNOWN = Pattern.compile(
            "(ERR )?((unknown|unsupported) (sub)?command|unsupported operation|unknown or disabled command)",
            Pattern.CASE_INSENSITIVE);

    private static final Pattern DENIED =
            Pattern.compile("NOPERM|ERR The user executing the script can't|ERR ACL failure in script");

    private final String words;

    Refusal(String words) {
        this.words = words;
    }

    /** The refusal that this reply is, in the words of Redis or of a server like it, or null. */
    public static @Nullable Refusal of(@Nullable Reply reply) {
        if (!(reply instanceof Reply.Err error)) {
            return null;
        }
        return DENIED.matcher(error.text()).lookingAt()
                ? FORBIDDEN
                : UNKNOWN.matcher(error.text()).lookingAt() ? UNSUPPORTED : null;
    }

    /** Whether Redis says that a script called a command which it lacks. It did run the script, so that is no refusal. */
    static boolean isOfScriptsCall(Reply reply) {
        return reply instanceof Reply.Err error && error.text().contains("Unknown Redis command called from");
    }

    public String words() {
        return words;
    }
}
