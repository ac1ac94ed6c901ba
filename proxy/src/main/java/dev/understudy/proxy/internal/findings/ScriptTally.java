package dev.understudy.proxy.internal.findings;

import java.util.concurrent.atomic.LongAdder;

/** Counts the calls of one script or function. Any thread may count. */
public final class ScriptTally {
    private final LongAdder calls = new LongAdder();
    private final LongAdder conclusive = new LongAdder();
    private volatile boolean textUnknown;

    ScriptTally() {}

    public void called(boolean withoutText) {
        calls.increment();
        textUnknown = withoutText;
    }

    public void concluded() {
        conclusive.increment();
    }

    ScriptCounts read(String name) {
        // Read before the calls, so that it is never the greater.
        long concluded = conclusive.sum();
        return new ScriptCounts(name, calls.sum(), concluded, textUnknown);
    }
}
