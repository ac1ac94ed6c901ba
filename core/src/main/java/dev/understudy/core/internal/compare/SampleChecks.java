package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.Outcome.NotComparable;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Glob;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** Checks for replies that hold a part of a collection, of the server's choosing. */
final class SampleChecks {
    private static final Pattern CURSOR = Pattern.compile("0|[1-9]\\d{0,19}");

    private SampleChecks() {}

    /** SRANDMEMBER, SPOP, HRANDFIELD and ZRANDMEMBER key [count [WITH…]], RANDOMKEY, and a geo search with ANY. */
    static Outcome randomMembers(byte[][] command, Reply expected, Reply actual) {
        if (!(expected instanceof Reply.Aggregate)) {
            return expected instanceof Reply.Bulk ? Check.shape(expected, actual) : Check.exact(expected, actual);
        }
        if (sameLayout(expected, actual) instanceof Difference difference) {
            return difference;
        }
        boolean geo = Traits.of(command).family() == Family.GEO;
        long count = Arguments.integer(command, geo ? Arguments.find(command, 4, "count") + 1 : 2, 0);
        // RESP2 puts a member and its value side by side, and RESP3 in an array of their own.
        int width = !geo && command.length > 3 && !(Fields.get(expected, 0) instanceof Reply.Aggregate) ? 2 : 1;
        List<List<Reply>> wanted = Fields.groups(Fields.elements(expected), width);
        if (count > wanted.size()) {
            return OrderChecks.unordered(expected, actual, width);
        }
        return consistent(wanted, Fields.groups(Fields.elements(actual), width), count > 0, false);
    }

    /** SCAN cursor [options], and SSCAN, HSCAN and ZSCAN key cursor [options]. */
    static Outcome scan(byte[][] command, Reply expected, Reply actual) {
        int cursor = Traits.of(command).has(Trait.LISTS_KEYS) ? 1 : 2;
        boolean first = Arguments.is(command, cursor, "0");
        if (!first
                && !(expected instanceof Reply.Err)
                && actual instanceof Reply.Err error
                && error.text().contains("cursor")) {
            return new NotComparable(Reason.SCAN_CURSOR);
        }
        Page page = Page.of(command, cursor + 1, first && isLastPage(expected), first && isLastPage(actual));
        return Check.elements(expected, actual, index -> index == 0 ? SampleChecks::cursor : page::check);
    }

    private record Page(int width, List<byte[]> pattern, boolean expectedIsAll, boolean actualIsAll) {
        static Page of(byte[][] command, int firstOption, boolean expectedIsAll, boolean actualIsAll) {
            int width = Traits.of(command).family().hasPairs() ? 2 : 1;
            List<byte[]> pattern = List.of();
            for (int i = firstOption; i < command.length; i++) {
                if (Arguments.is(command, i, "novalues") || Arguments.is(command, i, "noscores")) {
                    width = 1;
                } else if (Arguments.is(command, i++, "match") && i < command.length) {
                    pattern = List.of(command[i]);
                }
            }
            return new Page(width, pattern, expectedIsAll, actualIsAll);
        }

        Outcome check(Reply expected, Reply actual) {
            if (expectedIsAll && actualIsAll) {
                return OrderChecks.unordered(expected, actual, width);
            }
            List<Reply> given = Fields.elements(actual);
            List<List<Reply>> expectedGroups = Fields.groups(Fields.elements(expected), width);
            List<List<Reply>> actualGroups = Fields.groups(given, width);
            Outcome outcome = Check.shape(expected, actual)
                    .and(Check.require(given.size() % width == 0, "a member without its value"));
            for (int i = 0; i < given.size(); i++) {
                outcome = outcome.and(element(given.get(i), i % width == 0).at(i));
            }
            boolean lacksSome = actualIsAll && !new HashSet<>(actualGroups).containsAll(expectedGroups);
            return outcome.and(consistent(expectedGroups, actualGroups, false, expectedIsAll))
                    .and(Check.require(!lacksSome, "the scan ended without all elements"));
        }

        private Outcome element(Reply element, boolean member) {
            if (!(element instanceof Reply.Bulk bulk)) {
                return Check.shape(Reply.bulk(""), element);
            }
            // Redis takes a lone star to match all, without asking the matcher, which would refuse an empty member.
            boolean matches = !member
                    || bulk.bytes().length == 0
                    || pattern.stream().allMatch(glob -> Glob.matches(glob, bulk.bytes()));
            return Check.require(matches, "an element that does not match the pattern");
        }
    }

    private static boolean isLastPage(Reply reply) {
        return Fields.text(Fields.get(reply, 0)).equals("0");
    }

    private static Outcome cursor(Reply expected, Reply actual) {
        return Check.shape(expected, actual)
                .and(Check.require(CURSOR.matcher(Fields.text(actual)).matches(), "not a cursor"));
    }

    /** The same types and lengths all the way down. */
    private static Outcome sameLayout(Reply expected, Reply actual) {
        return expected instanceof Reply.Aggregate
                ? Check.elements(expected, actual, index -> SampleChecks::sameLayout)
                : Check.shape(expected, actual);
    }

    /** A member has one value wherever it shows. It may also have to show only once, or to be among those expected. */
    private static Outcome consistent(
            List<List<Reply>> expected, List<List<Reply>> actual, boolean distinct, boolean noOthers) {
        Map<Reply, List<Reply>> known = new HashMap<>();
        expected.forEach(group -> known.put(member(group), group));
        Set<Reply> seen = new HashSet<>();
        int position = 0;
        for (List<Reply> group : actual) {
            List<Reply> earlier = known.putIfAbsent(member(group), group);
            if (earlier == null && noOthers) {
                return new Difference(Kind.VALUE, "an element that should not be there").at(position);
            } else if (earlier != null && !earlier.equals(group)) {
                return new Difference(Kind.VALUE, "a member with another value").at(position + group.size() - 1);
            } else if (!seen.add(member(group)) && distinct) {
                return new Difference(Kind.VALUE, "an element is repeated").at(position);
            }
            position += group.size();
        }
        return Outcome.MATCH;
    }

    private static Reply member(List<Reply> group) {
        return Objects.requireNonNullElse(Fields.get(group.get(0), 0), group.get(0));
    }
}
