package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.Labelled;
import java.util.ArrayList;
import java.util.List;

/** What a comparison found. Every tool ends a command, a step or a key in one of these three. */
public sealed interface Outcome {
    Outcome MATCH = new Match();

    /** The two agree in everything that is fixed. */
    final class Match implements Outcome {
        private Match() {}

        @Override
        public String toString() {
            return "Match";
        }
    }

    /**
     * The two disagree.
     *
     * @param path the element indexes, from 0 and outermost first, that lead to the difference in the actual reply. A
     *     map counts its keys and its values. The last index is one past the end where an element is lacking
     * @param byteOffset the first differing byte of the text at that path, or -1
     * @param detail a few words for people. They never quote data, so they need no redaction
     */
    record Difference(Kind kind, List<Integer> path, int byteOffset, String detail, Basis basis) implements Outcome {
        public Difference(Kind kind, List<Integer> path, int byteOffset, String detail) {
            this(kind, path, byteOffset, detail, Basis.DATA);
        }

        public Difference(Kind kind, String detail) {
            this(kind, List.of(), -1, detail);
        }

        @Override
        public Difference at(int index) {
            List<Integer> longer = new ArrayList<>(path.size() + 1);
            longer.add(index);
            longer.addAll(path);
            return new Difference(kind, longer, byteOffset, detail, basis);
        }

        public Difference restingOn(Basis other) {
            return new Difference(kind, path, byteOffset, detail, other);
        }
    }

    /** Nothing is shown either way, as where two correct servers could have answered so. */
    record NotComparable(Reason reason) implements Outcome {}

    /** What a difference depends on, and so which doubts about the servers' data can excuse it. */
    enum Basis {
        /** Any doubt can. */
        DATA,
        /** Any but an eviction, since the primary's reply shows that it still had the keys. */
        KEPT_DATA,
        /** None can: the fault is in how the server speaks, not in what it holds. */
        FORM
    }

    /** The counters in which the proxy adds up outcomes. Until a command is in one of them, it is pending. */
    enum Status implements Labelled {
        MATCHED,
        MISMATCHED,
        /** Both servers ran it, but their replies could differ without either being wrong. */
        INCONCLUSIVE,
        /** Left out on purpose. */
        SKIPPED,
        /** The shadow should have run it, and never answered. */
        DROPPED
    }

    /** The ways to disagree. */
    enum Kind implements Labelled {
        VALUE,
        /** Another wire type, such as a status for a bulk string or one null for another; or another type of key. */
        TYPE,
        NULL_VS_VALUE,
        /** More or fewer elements. */
        LENGTH,
        ERROR_VS_SUCCESS,
        /** Errors whose first words differ. */
        ERROR_CODE,
        /** Errors with the same first word. */
        ERROR_WORDING,
        /** The server under test does not know the command or subcommand. */
        UNSUPPORTED,
        /** The reply is not RESP. */
        MALFORMED,
        MISSING_KEY,
        EXTRA_KEY,
        /** A key with the right content and the wrong time to live. */
        EXPIRY,
        /** A cluster refused a command, transaction or script whose keys are in several slots. */
        CROSS_SLOT,
        /** A cluster refused to use a database other than 0. */
        CLUSTER_DATABASE,
        /** A cluster refused it for any other reason of its design. */
        CLUSTER_LIMIT;

        public boolean isClusterLimit() {
            return this == CROSS_SLOT || this == CLUSTER_DATABASE || this == CLUSTER_LIMIT;
        }

        /** Whether the server would not run the command, whatever its data. */
        public boolean isRefusal() {
            return this == UNSUPPORTED || isClusterLimit();
        }
    }

    /** This outcome, as that of the element at an index of an enclosing reply. */
    default Outcome at(int index) {
        return this;
    }

    /** The graver of two outcomes, or this one of two alike. Error wording must not hide a wrong value after it. */
    default Outcome and(Outcome other) {
        return gravity(other) > gravity(this) ? other : this;
    }

    private static int gravity(Outcome outcome) {
        if (outcome instanceof Difference difference) {
            return difference.kind() == Kind.ERROR_WORDING ? 2 : 3;
        }
        return outcome instanceof NotComparable ? 1 : 0;
    }
}
