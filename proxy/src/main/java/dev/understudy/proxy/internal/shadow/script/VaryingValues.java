package dev.understudy.proxy.internal.shadow.script;

import dev.understudy.core.internal.compare.Check;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows, through one run of a script, the values that two correct servers need not agree on. We cannot see inside
 * the script, so a value is followed by how it looks.
 *
 * <p>What a server picked, such as a generated ID, is recognised when it turns up again. What it measured, such as the
 * time, may have been computed with, so from then on an argument varies unless each of its words was there before: in
 * the script, its arguments, or a reply that does not vary.
 */
public final class VaryingValues {
    private static final Outcome EXCUSED = new NotComparable(Reason.NONDETERMINISTIC);
    private static final Pattern WORD = Pattern.compile("[^\\p{Punct} ]+");
    private static final Pattern LARGE_NUMBER = Pattern.compile("\\d{4,}(\\.\\d+)?");

    /** A call's reply, and how another server's reply to the same call would be compared with it. */
    private record Source(Reply reply, Check check) {}

    private final Protocol protocol;
    private final List<byte[]> inputs;
    private final List<Source> sources = new ArrayList<>();
    private final List<Reply> fixed = new ArrayList<>();
    private final List<String> generated = new ArrayList<>();
    private final Set<String> counts = new HashSet<>();
    private final Set<String> unordered = new HashSet<>();
    private final Set<String> known = new HashSet<>();
    private int fixedKnown = -1;
    private boolean measured;
    private boolean selected;
    private boolean chanced;
    private boolean branched;

    /** @param inputs the script's text and its arguments */
    public VaryingValues(Protocol protocol, List<byte[]> inputs) {
        this.protocol = protocol;
        this.inputs = inputs;
    }

    /** A call's reply is the same on every correct server. */
    public void addFixed(Reply reply) {
        fixed.add(reply);
    }

    /** A call's reply varies, as far as the check allows. */
    public void addVarying(Reply reply, Check check) {
        sources.add(new Source(RespEncoder.as(reply, protocol), check));
    }

    public void addGeneratedId(Reply id) {
        generated.add(Fields.text(id));
    }

    /** A count of something that is the server's own. It is small, and so may look like any other number. */
    public void addCount(Reply count) {
        measured = true;
        counts.add(Fields.text(count));
    }

    /** The script was given these elements in an order of the server's own. */
    public void addUnordered(Reply elements) {
        words(elements).forEach(unordered::add);
    }

    /** The script has a number from a clock, from chance or about the server. */
    public void addMeasurement() {
        measured = true;
    }

    /** The script has data that such a number selected, so even how much it has may differ. */
    public void addSelection() {
        measured = true;
        selected = true;
    }

    /** The script has a value from chance, by which it may choose among any that it has. */
    public void addChance() {
        measured = true;
        chanced = true;
    }

    /** Whether another server may have been given something else for this argument. */
    public boolean varies(byte[] argument) {
        if (chanced || selected) {
            return true;
        } else if ((!measured && generated.isEmpty()) || isInput(argument)) {
            return false;
        }
        String text = Ascii.text(argument);
        return holdsGeneratedId(text)
                || counts.contains(text)
                || (measured && !words(text).allMatch(knownWords()::contains));
    }

    /** Whether another server may have come to this argument earlier or later. */
    public boolean isUnordered(byte[] argument) {
        return !unordered.isEmpty() && words(Ascii.text(argument)).anyMatch(unordered::contains) && !isInput(argument);
    }

    /**
     * Compares the script's replies. A part that is the reply of one of its calls is compared as that call's would be.
     * Any other value is excused if it may have been made from one that varies.
     */
    public Outcome compare(Reply expected, Reply actual) {
        Outcome outcome = comparePart(expected, actual);
        boolean reordered = outcome instanceof Difference
                && !unordered.isEmpty()
                && !(expected instanceof Reply.Err || actual instanceof Reply.Err)
                && words(actual).anyMatch(unordered::contains)
                && words(expected)
                        .sorted()
                        .toList()
                        .equals(words(actual).sorted().toList())
                && isReordering(expected, actual);
        return reordered ? EXCUSED : outcome;
    }

    /** Whether {@link #compare} excused something that looks like another decision, and not like another reading. */
    public boolean showedAnotherBranch() {
        return branched;
    }

    private Outcome comparePart(Reply expected, Reply actual) {
        if (expected.equals(actual)) {
            return Outcome.MATCH;
        } else if (Check.shape(expected, actual) instanceof Difference difference) {
            return compareShapes(expected, actual, difference);
        }
        if (isDistinctive(actual)) {
            Outcome asCall = compareAsCall(expected, actual);
            if (asCall != null) {
                return asCall;
            } else if (isFixed(actual) && !isFixed(expected) && !selected) {
                return Check.exact(expected, actual);
            }
        } else if (sources.stream().anyMatch(source -> source.reply().equals(actual))) {
            return anotherBranch();
        }
        if (expected instanceof Reply.Aggregate) {
            Outcome outcome = Check.elements(expected, actual, index -> this::comparePart);
            boolean otherLength =
                    Fields.elements(expected).size() != Fields.elements(actual).size();
            return otherLength && selected ? anotherBranch() : outcome;
        }
        String text = Fields.text(actual);
        if (holdsGeneratedId(text) || words(text).anyMatch(unordered::contains)) {
            return EXCUSED;
        } else if (measured) {
            return LARGE_NUMBER.matcher(text).matches()
                            && LARGE_NUMBER.matcher(Fields.text(expected)).matches()
                    ? EXCUSED
                    : anotherBranch();
        }
        return Check.exact(expected, actual);
    }

    private Outcome compareShapes(Reply expected, Reply actual, Difference difference) {
        if (expected instanceof Reply.Err one && actual instanceof Reply.Err other) {
            // Such as "try again in 1520 ms".
            return measured && withoutNumbers(one).equals(withoutNumbers(other)) ? EXCUSED : difference;
        }
        return selected && difference.kind() == Kind.NULL_VS_VALUE ? anotherBranch() : difference;
    }

    /** Null unless a varying call gave this reply. If several did, the most lenient of their checks decides. */
    private @Nullable Outcome compareAsCall(Reply expected, Reply actual) {
        Outcome outcome = null;
        for (Source source : sources) {
            if (source.reply().equals(actual) && (outcome == null || outcome instanceof Difference)) {
                outcome = source.check().apply(expected, actual);
            }
        }
        return outcome;
    }

    private Outcome anotherBranch() {
        branched = true;
        return EXCUSED;
    }

    private boolean isFixed(Reply reply) {
        return fixed.stream().anyMatch(each -> RespEncoder.as(each, protocol).equals(reply));
    }

    private boolean isInput(byte[] argument) {
        return inputs.stream().anyMatch(input -> Arrays.equals(input, argument));
    }

    private boolean holdsGeneratedId(String text) {
        return generated.stream().anyMatch(text::contains);
    }

    /** Worked out only when it is needed, which for most runs is never. */
    private Set<String> knownWords() {
        if (fixedKnown < 0) {
            inputs.forEach(input -> words(Ascii.text(input)).forEach(known::add));
            fixedKnown = 0;
        }
        while (fixedKnown < fixed.size()) {
            words(fixed.get(fixedKnown++)).forEach(known::add);
        }
        return known;
    }

    /** Scripts and commands both say yes and no with 1 and 0, so those tell nothing of where they came from. */
    private static boolean isDistinctive(Reply reply) {
        return !(reply instanceof Reply.Int number) || (number.value() != 0 && number.value() != 1);
    }

    /** The same words in the same order would be another fault, such as a number as a string. */
    private static boolean isReordering(Reply expected, Reply actual) {
        return !words(expected).toList().equals(words(actual).toList());
    }

    private static String withoutNumbers(Reply.Err error) {
        return error.text().replaceAll("\\d+", "0");
    }

    private static Stream<String> words(Reply reply) {
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().flatMap(VaryingValues::words)
                : words(Fields.text(reply));
    }

    private static Stream<String> words(String text) {
        return WORD.matcher(text).results().map(MatchResult::group);
    }
}
