package dev.understudy.core.internal.compare;

import static dev.understudy.core.internal.compare.Status.DROPPED;
import static dev.understudy.core.internal.compare.Status.INCONCLUSIVE;
import static dev.understudy.core.internal.compare.Status.SKIPPED;

import java.util.Locale;

/** Why a command neither matched nor mismatched. The labels appear in the API and in metrics: never rename one. */
public enum Reason {
    SUSPECT_KEY(INCONCLUSIVE, "The shadow may lack a key's data until it is copied from the primary"),
    RACE(INCONCLUSIVE, "Another connection used the same key at the same time"),
    NEAR_EXPIRY(INCONCLUSIVE, "A key may have expired between the two runs"),
    EVICTION(INCONCLUSIVE, "The primary is evicting keys"),
    NONDETERMINISTIC(INCONCLUSIVE, "The reply may differ between two correct servers"),
    SCAN_CURSOR(INCONCLUSIVE, "Each server has cursors of its own, so a scan in several calls cannot be compared"),
    UNCONFIRMED(INCONCLUSIVE, "The replies differed, but not when tried again apart from other proxies' writes"),
    ALREADY_REPORTED(INCONCLUSIVE, "It follows from a mismatch that has been reported, or repeats one"),
    ADMINISTRATIVE(SKIPPED, "Administrative commands are not mirrored"),
    CONNECTION_STATE(SKIPPED, "The command concerns its connection, not the data"),
    REFUSED(SKIPPED, "The primary refused it because of the user's rights or its own state"),
    ABANDONED(SKIPPED, "The client gave up its transaction or its wait"),
    UNSUPPORTED_SESSION(SKIPPED, "The shadow lacks the client's database or protocol"),
    NOT_SAMPLED(SKIPPED, "Its keys are outside the sample"),
    IGNORED(SKIPPED, "The replies differed, and an ignore rule covers the difference"),
    QUEUE_FULL(DROPPED, "The shadow is too far behind"),
    TOO_LARGE(DROPPED, "With its reply it would fill more than half of the queue, or is nested too deeply to compare"),
    SHADOW_DOWN(DROPPED, "The shadow was not connected, or failed before it answered"),
    PRIMARY_DOWN(DROPPED, "The primary failed before it answered");

    private final Status outcome;
    private final String meaning;

    Reason(Status outcome, String meaning) {
        this.outcome = outcome;
        this.meaning = meaning;
    }

    public Status outcome() {
        return outcome;
    }

    public String meaning() {
        return meaning;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
