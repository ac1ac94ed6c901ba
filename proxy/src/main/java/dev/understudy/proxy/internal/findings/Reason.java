package dev.understudy.proxy.internal.findings;

import static dev.understudy.proxy.internal.findings.Outcome.DROPPED;
import static dev.understudy.proxy.internal.findings.Outcome.INCONCLUSIVE;
import static dev.understudy.proxy.internal.findings.Outcome.SKIPPED;

import java.util.Locale;

/** Why a command neither matched nor mismatched. The labels appear in the API and in metrics: never rename one. */
public enum Reason {
    SUSPECT_KEY(INCONCLUSIVE, "The shadow may lack a key's data until it is copied from the primary"),
    RACE(INCONCLUSIVE, "Another connection used the same key at the same time"),
    NEAR_EXPIRY(INCONCLUSIVE, "A key may have expired between the two runs"),
    EVICTION(INCONCLUSIVE, "The primary is evicting keys"),
    NONDETERMINISTIC(INCONCLUSIVE, "The reply may differ between two correct servers"),
    ADMINISTRATIVE(SKIPPED, "Administrative commands are not mirrored"),
    CONNECTION_STATE(SKIPPED, "The command concerns its connection, not the data"),
    NOT_SAMPLED(SKIPPED, "Its keys are outside the sample"),
    IGNORED(SKIPPED, "The replies differed, and an ignore rule covers the difference"),
    QUEUE_FULL(DROPPED, "The shadow is too far behind"),
    SHADOW_DOWN(DROPPED, "The shadow was not connected, or failed before it answered"),
    PRIMARY_DOWN(DROPPED, "The primary failed before it answered");

    private final Outcome outcome;
    private final String meaning;

    Reason(Outcome outcome, String meaning) {
        this.outcome = outcome;
        this.meaning = meaning;
    }

    public Outcome outcome() {
        return outcome;
    }

    public String meaning() {
        return meaning;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
