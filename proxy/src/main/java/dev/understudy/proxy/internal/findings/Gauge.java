package dev.understudy.proxy.internal.findings;

import java.util.Locale;

/** A figure that the data path keeps itself, and that is read on demand. */
public enum Gauge {
    SHADOW_CONNECTED("1 while the shadow is connected, else 0"),
    CLIENTS("Connected clients"),
    QUEUE_BYTES("Bytes waiting for the shadow"),
    SUSPECT_KEYS("Keys whose commands are inconclusive until they are copied"),
    KEYS_COPIED("Keys copied from the primary to the shadow"),
    PASS_KEYS_DONE("Keys that the latest pass over all keys has reached"),
    PASS_KEYS_TOTAL("About how many keys that pass has to reach");

    private final String meaning;

    Gauge(String meaning) {
        this.meaning = meaning;
    }

    public String meaning() {
        return meaning;
    }

    /** Whether it never falls, which makes it a counter to Prometheus. */
    public boolean isCumulative() {
        return this == KEYS_COPIED;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
