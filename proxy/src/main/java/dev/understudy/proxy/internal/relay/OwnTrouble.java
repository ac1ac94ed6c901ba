package dev.understudy.proxy.internal.relay;

import java.util.function.Consumer;

/** Tells the operator once when something that the proxy does on its own behalf fails, and once when it works again. */
final class OwnTrouble {
    private final Consumer<String> notices;
    private final String task;
    private final String consequence;
    private boolean failing;

    OwnTrouble(Consumer<String> notices, String task, String consequence) {
        this.notices = notices;
        this.task = task;
        this.consequence = consequence;
    }

    void report(String why) {
        if (!failing) {
            failing = true;
            notices.accept("The proxy cannot " + task + ": " + why.replaceFirst("\\.$", "") + ". " + consequence + ".");
        }
    }

    void over() {
        if (failing) {
            failing = false;
            notices.accept("The proxy can " + task + " again.");
        }
    }
}
