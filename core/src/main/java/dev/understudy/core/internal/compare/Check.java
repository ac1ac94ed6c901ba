package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliPrinter;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** One way to compare two replies, or two parts of replies. The static members are what all rules are built from. */
@FunctionalInterface
public interface Check {
    Outcome apply(Reply expected, Reply actual);

    /** Byte for byte. */
    static Outcome exact(Reply expected, Reply actual) {
        if (expected instanceof Reply.Aggregate) {
            return elements(expected, actual, index -> Check::exact);
        }
        if (expected instanceof Reply.Attributed left && actual instanceof Reply.Attributed right) {
            return exact(left.value(), right.value())
                    .and(require(left.attributes().equals(right.attributes()), "other attributes"));
        }
        if (expected.equals(actual)) {
            return Outcome.MATCH;
        }
        Outcome shape = shape(expected, actual);
        if (shape instanceof Difference) {
            return shape;
        }
        boolean string = expected instanceof Reply.Bulk
                || expected instanceof Reply.Status
                || expected instanceof Reply.Verbatim;
        return new Difference(
                Kind.VALUE, List.of(), string ? firstDifferingByte(expected, actual) : -1, "another value");
    }

    /** The same wire type. Errors are never loose: they must be the same error. */
    static Outcome shape(Reply expected, Reply actual) {
        if (expected instanceof Reply.Err || actual instanceof Reply.Err) {
            return errors(expected, actual);
        }
        boolean nil = expected instanceof Reply.Nil;
        if (nil ? expected.equals(actual) : expected.getClass() == actual.getClass()) {
            return Outcome.MATCH;
        }
        return new Difference(
                nil == actual instanceof Reply.Nil ? Kind.TYPE : Kind.NULL_VS_VALUE, types(expected, actual));
    }

    /** Aggregates of one type and length, with a check for each position. Anything else is compared exactly. */
    static Outcome elements(Reply expected, Reply actual, IntFunction<Check> checks) {
        if (!(expected instanceof Reply.Aggregate left)) {
            return exact(expected, actual);
        }
        if (shape(expected, actual) instanceof Difference difference) {
            return difference;
        }
        List<Reply> wanted = left.elements();
        List<Reply> given = Fields.elements(actual);
        int common = Math.min(wanted.size(), given.size());
        Outcome outcome = Outcome.MATCH;
        for (int i = 0; i < common && !isSettled(outcome); i++) {
            outcome = outcome.and(
                    checks.apply(i).apply(wanted.get(i), given.get(i)).at(i));
        }
        if (wanted.size() == given.size()) {
            return outcome;
        }
        int first = outcome instanceof Difference difference ? difference.path().get(0) : common;
        return length(wanted.size(), given.size()).at(first);
    }

    /** Aggregates whose elements all pass one check. */
    static Check each(Check check) {
        return (expected, actual) -> elements(expected, actual, index -> check);
    }

    /** The same field names in the same order, with a check for each name's value. */
    static Check fields(Function<String, Check> checks) {
        return (expected, actual) -> elements(
                expected,
                actual,
                index -> index % 2 == 0 ? Check::exact : checks.apply(Fields.text(Fields.get(expected, index - 1))));
    }

    static Outcome require(boolean condition, String otherwise) {
        return condition ? Outcome.MATCH : new Difference(Kind.VALUE, otherwise);
    }

    static Difference length(int expected, int actual) {
        return new Difference(
                Kind.LENGTH, actual + (actual == 1 ? " element" : " elements") + " instead of " + expected);
    }

    private static boolean isSettled(Outcome outcome) {
        return outcome instanceof Difference difference && difference.kind() != Kind.ERROR_WORDING;
    }

    private static Outcome errors(Reply expected, Reply actual) {
        if (expected.equals(actual)) {
            return Outcome.MATCH;
        }
        Refusal refusal = Refusal.of(actual);
        if (refusal == Refusal.UNSUPPORTED && refusal != Refusal.of(expected) && !Refusal.isOfScriptsCall(expected)) {
            return new Difference(Kind.UNSUPPORTED, "the command is " + refusal.words());
        }
        Difference limit = ClusterLimits.metBy(actual);
        if (limit != null && ClusterLimits.metBy(expected) == null) {
            return limit;
        }
        if (!(expected instanceof Reply.Err left && actual instanceof Reply.Err right)) {
            return new Difference(
                    Kind.ERROR_VS_SUCCESS,
                    refusal == null ? types(expected, actual) : "the command is " + refusal.words());
        }
        if (left.blob() != right.blob()) {
            return new Difference(Kind.TYPE, types(expected, actual));
        }
        int offset = firstDifferingByte(expected, actual);
        return left.code().equals(right.code())
                ? new Difference(Kind.ERROR_WORDING, List.of(), offset, "the error is worded differently")
                : new Difference(Kind.ERROR_CODE, List.of(), offset, "another error");
    }

    private static String types(Reply expected, Reply actual) {
        return CliPrinter.typeOf(actual) + " instead of " + CliPrinter.typeOf(expected);
    }

    private static int firstDifferingByte(Reply expected, Reply actual) {
        return Arrays.mismatch(bytes(expected), bytes(actual));
    }

    private static byte[] bytes(Reply reply) {
        return reply instanceof Reply.Bulk bulk ? bulk.bytes() : Ascii.bytes(Fields.text(reply));
    }
}
