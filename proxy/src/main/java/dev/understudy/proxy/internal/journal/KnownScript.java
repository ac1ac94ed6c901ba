package dev.understudy.proxy.internal.journal;

import dev.understudy.core.internal.command.Hazard;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Lua script or function, and what its text gives away. Where the text leaves doubt, it assumes the worse. */
public final class KnownScript {
    /** A call with a literal command name, and its first argument up to the next comma or parenthesis. */
    private static final Pattern CALL =
            Pattern.compile("\\.p?call\\s*\\(\\s*(?:['\"](\\w+)['\"]\\s*(?:,\\s*([^,)]*))?)?");

    private static final Pattern DECLARED_KEY = Pattern.compile("(?i)(?:keys\\s*\\[[^]]*]|unpack\\s*\\(\\s*keys)\\s*");
    private static final Pattern VARIABLE = Pattern.compile("\\w+\\s*");
    private static final Pattern MOVES_DEADLINES = Pattern.compile(
            "(?i)['\"](?:\\w*expire(?:at)?|p?setex|getex|[ep]x(?:at)?|restore|rename\\w*|copy|move)['\"]");
    private static final Set<String> TOUCH_NO_KEY = Set.of("time", "ping", "echo", "publish", "spublish");

    private final byte @Nullable [] source;
    private final boolean varies;
    private final boolean usesUndeclaredKeys;
    private final boolean movesDeadlines;
    private final boolean hazardous;
    private boolean hasFinished;

    /** A script that was loaded before we came. Redis asks that it declare its keys, and we take it to. */
    KnownScript() {
        source = null;
        varies = true;
        usesUndeclaredKeys = false;
        movesDeadlines = true;
        hazardous = false;
    }

    public KnownScript(byte[] source, ReplyComparison rules) {
        byte[][] eval = {Ascii.bytes("EVAL"), source, Ascii.bytes(0)};
        String text = LuaScript.withCallsSpelledOut(source);
        this.source = source;
        // The shadow runs it as another user, and may be another version.
        varies = rules.ruleFor(eval) != Rule.EXACT || text.contains("acl_check_cmd") || text.contains("REDIS_VERSION");
        usesUndeclaredKeys =
                CALL.matcher(text).results().anyMatch(call -> mayBeUndeclared(call.group(1), call.group(2), text));
        movesDeadlines = MOVES_DEADLINES.matcher(text).find();
        hazardous = Hazard.of(eval) != null;
    }

    /** Its text, or for a function that of its library; null if we have not seen it. */
    public byte @Nullable [] source() {
        return source;
    }

    /** Whether two correct servers may run it differently. */
    public boolean varies() {
        return varies;
    }

    public boolean usesUndeclaredKeys() {
        return usesUndeclaredKeys;
    }

    /** Whether it may set when a key expires. */
    public boolean movesDeadlines() {
        return movesDeadlines;
    }

    /** Whether it must not be run twice, as one that calls MIGRATE. */
    public boolean isHazardous() {
        return hazardous;
    }

    /** Whether it has been seen to come to an end. For the relay's thread. */
    public boolean hasFinished() {
        return hasFinished;
    }

    public void markFinished() {
        hasFinished = true;
    }

    private static boolean mayBeUndeclared(@Nullable String command, @Nullable String key, String text) {
        if (command != null && TOUCH_NO_KEY.contains(command.toLowerCase(Locale.ROOT))) {
            return false;
        }
        if (key == null) {
            return true;
        }
        if (!VARIABLE.matcher(key).matches()) {
            return !DECLARED_KEY.matcher(key).matches();
        }
        // A variable passes if it is only ever given a declared key.
        List<String> values = Pattern.compile("\\b" + key.strip() + "\\s*=(?!=)\\s*([^\\s;]*(?:\\s*\\.\\.)?)")
                .matcher(text)
                .results()
                .map(assignment -> assignment.group(1))
                .toList();
        return values.isEmpty() || !values.stream().allMatch(DECLARED_KEY.asMatchPredicate());
    }
}
