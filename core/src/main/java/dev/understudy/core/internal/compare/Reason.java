package dev.understudy.core.internal.compare;

import static dev.understudy.core.internal.compare.Outcome.Status.DROPPED;
import static dev.understudy.core.internal.compare.Outcome.Status.INCONCLUSIVE;
import static dev.understudy.core.internal.compare.Outcome.Status.MATCHED;
import static dev.understudy.core.internal.compare.Outcome.Status.SKIPPED;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.compare.Outcome.Status;
import java.util.List;

/**
 * Why a command neither matched nor mismatched. The proxy also remembers one for each key, as the doubt that will fall
 * on the next command to use it. The labels appear in the API and in metrics: never rename one.
 */
public enum Reason implements Labelled {
    NONE(MATCHED, "Nothing is in doubt"),
    /** Counted as {@link #SUSPECT_KEY}, but under this one equal replies still match. */
    SOME_SUSPECT_KEYS(INCONCLUSIVE, "Some of the keys that the command may touch are suspect"),
    SUSPECT_KEY(INCONCLUSIVE, "The shadow may lack a key's data until it is copied from the primary"),
    RACE(INCONCLUSIVE, "Another connection used the same key at the same time"),
    NEAR_EXPIRY(INCONCLUSIVE, "A key may have expired between the two runs"),
    EVICTION(INCONCLUSIVE, "The primary is evicting keys"),
    NONDETERMINISTIC(INCONCLUSIVE, "The reply may differ between two correct servers"),
    SCAN_CURSOR(INCONCLUSIVE, "Each server has cursors of its own, so a scan in several calls cannot be compared"),
    UNCONFIRMED(INCONCLUSIVE, "The replies differed, but not when tried again apart from other proxies' writes"),
    ALREADY_REPORTED(INCONCLUSIVE, "It follows from a mismatch that has been reported, or repeats one"),
    OTHER_CLIENTS(
            INCONCLUSIVE,
            "The primary had a subscriber or a publisher that the shadow was not given, or not at that moment"),
    UNKNOWN_SCRIPT(
            INCONCLUSIVE,
            "The script was loaded before the proxy or the recording started, and the shadow needs its text"),

    UNKNOWN_COMMAND(INCONCLUSIVE, "The reference of a replay lacks the command, so neither server was sent it"),

    ADMINISTRATIVE(SKIPPED, "Administrative commands are not mirrored"),
    CONNECTION_STATE(SKIPPED, "The command concerns its connection, not the data"),
    REFUSED(SKIPPED, "The primary refused it because of the user's rights or its own state"),
    ABANDONED(SKIPPED, "Its transaction did not run, or the client gave up its wait"),
    UNSUPPORTED_SESSION(SKIPPED, "The shadow lacks the client's database or protocol"),
    NOT_SAMPLED(SKIPPED, "Its keys are outside the sample"),
    IGNORED(SKIPPED, "The replies differed, and an ignore rule covers the difference"),
    QUEUE_FULL(DROPPED, "The memory budget was spent, as it is when the shadow is far behind"),
    TOO_LARGE(
            DROPPED,
            "With its reply it would fill more than half of the memory budget, or is nested too deeply to compare"),
    SHADOW_DOWN(DROPPED, "The shadow was not connected, or failed before it answered"),
    PRIMARY_DOWN(DROPPED, "The primary failed before it answered, or is not known to be the server that answered");

    /** From the least doubt to the most. Any excuses a difference, and under the last equal replies prove nothing. */
    public static final List<Reason> DOUBTS =
            List.of(NONE, NEAR_EXPIRY, EVICTION, RACE, NONDETERMINISTIC, SOME_SUSPECT_KEYS, SUSPECT_KEY);

    private final Status status;
    private final String meaning;

    Reason(Status status, String meaning) {
        this.status = status;
        this.meaning = meaning;
    }

    public Status status() {
        return status;
    }

    /** The graver of two {@link #DOUBTS}. */
    public Reason or(Reason other) {
        return this == other || DOUBTS.indexOf(this) > DOUBTS.indexOf(other) ? this : other;
    }

    public String meaning() {
        return meaning;
    }
}
