package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;

/** What the shadow's reply to one command shows. */
sealed interface Verdict {
    Verdict MATCHED = new Matched();

    record Matched() implements Verdict {}

    record Inconclusive(Reason reason) implements Verdict {}

    /**
     * A difference that nothing known excuses.
     *
     * @param whateverTheData whether no difference in the data could explain it
     * @param survivesEviction whether it stands even if the primary turns out to have been evicting
     */
    record Fault(Difference difference, Reply shadow, boolean whateverTheData, boolean survivesEviction)
            implements Verdict {

        /** A fault in how the shadow speaks, not in what it holds. */
        static Fault ofForm(Difference difference, Reply shadow) {
            return new Fault(difference, shadow, true, true);
        }

        static Fault malformed(ProtocolException cause) {
            return ofForm(
                    new Difference(Kind.MALFORMED, "the reply is not RESP"),
                    new Reply.Err(String.valueOf(cause.getMessage())));
        }
    }
}
