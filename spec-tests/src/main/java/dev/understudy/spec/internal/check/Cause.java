package dev.understudy.spec.internal.check;

import dev.understudy.core.internal.Labelled;

/**
 * What a maintainer would have to fix. Failures with equal causes are likely one fault.
 *
 * @param subject a command in upper case, or empty where the fault is the same in any command
 * @param summary a few words, free of all that varies from case to case
 */
public record Cause(Kind kind, String subject, String summary) {
    /** Of a step on data that an earlier failure may have changed. */
    public static final Cause CONSEQUENCE = new Cause(Kind.REPLY, "", "follows from an earlier failure");

    static final Cause DRIFT = new Cause(Kind.REPLY, "", "a deadline is off by a second or less");

    /** The worst comes first. */
    public enum Kind implements Labelled {
        CRASH("Crashes and hangs", Strictness.CORE),
        DATA("Wrong data", Strictness.CORE),
        REPLY("Wrong replies", Strictness.CORE),
        MISSING("Missing commands and options", Strictness.CORE),
        WORDING("Wording", Strictness.WORDING),
        QUIRK("Quirks", Strictness.EXACT);

        private final String title;
        private final Strictness strictness;

        Kind(String title, Strictness strictness) {
            this.title = title;
            this.strictness = strictness;
        }

        public String title() {
            return title;
        }

        /** The lowest at which it fails a case. */
        public Strictness strictness() {
            return strictness;
        }
    }

    public String words() {
        return subject.isEmpty() ? summary : subject + ": " + summary;
    }

    Cause as(Kind other) {
        return new Cause(other, subject, summary);
    }
}
