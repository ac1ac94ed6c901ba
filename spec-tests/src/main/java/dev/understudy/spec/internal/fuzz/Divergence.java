package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.dataset.DatasetComparison;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import java.util.List;
import java.util.regex.Pattern;

/** One way in which the target parted from the reference during a sequence. */
public sealed interface Divergence {
    /** Equal for divergences that are likely one fault. Shrinking keeps it. */
    default String signature() {
        return label();
    }

    /** A few words for a file name, such as {@code error-wording}. */
    String label();

    /** One that shows at a step, and so has a command to blame. */
    sealed interface AtStep extends Divergence {
        /** The step's index. For a queued command it is that of the EXEC. */
        int step();

        /** Of the command that differs, even if it was queued or run by a script. */
        String name();
    }

    /** A reply differs. */
    record InReply(int step, String name, Difference difference, Reply expected, Reply actual) implements AtStep {
        /** What an error quotes or counts varies with the arguments. */
        private static final Pattern PARTICULARS = Pattern.compile("(?s)'.*|script: .*|[-0-9.,]+");

        @Override
        public String signature() {
            boolean anyError = difference.kind() == Kind.UNSUPPORTED;
            return name + " " + label() + (anyError ? "" : " " + gist(expected) + "/" + gist(actual));
        }

        @Override
        public String label() {
            return difference.kind().label();
        }

        private static String gist(Reply reply) {
            return reply instanceof Reply.Err error
                    ? PARTICULARS.matcher(error.text()).replaceAll("")
                    : "";
        }
    }

    /** A step made the two servers send different pushes to a client, or woke it on only one of them. */
    record InDelivery(int step, String name, String client, List<Reply> expected, List<Reply> actual)
            implements AtStep {
        @Override
        public String signature() {
            return name + " " + label();
        }

        @Override
        public String label() {
            String how = isMissing() ? "missing-" : actual.size() > expected.size() ? "extra-" : "wrong-";
            return how
                    + switch (client) {
                        case FuzzStep.SUBSCRIBER -> "message";
                        case FuzzStep.TRACKER -> "invalidation";
                        default -> "wake-up";
                    };
        }

        /** Whether a target that is only slow would look the same. */
        boolean isMissing() {
            return actual.size() < expected.size();
        }
    }

    /** A key differs at the end. */
    record InData(DatasetComparison.Finding key) implements Divergence {

        @Override
        public String label() {
            return "data";
        }
    }

    /** The target hung, closed the connection or sent something that is not RESP. */
    record NoReply(String cause) implements Divergence {

        @Override
        public String label() {
            return "no-reply";
        }
    }
}
