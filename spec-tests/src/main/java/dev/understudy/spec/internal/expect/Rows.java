package dev.understudy.spec.internal.expect;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.fixture.Expected;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Pairs off expected rows with actual ones where order is free. A row is one element, or the two of a pair. */
public final class Rows {
    private static final int UNPAIRED = -1;

    private final Protocol protocol;
    private final List<List<Reply>> actual;
    private final int expectedCount;
    /** How often each exact row is expected. These pair off by hash, so a large reply takes linear time. */
    private final Map<List<Reply>, Integer> exact = new HashMap<>();

    private final List<List<Expected>> loose = new ArrayList<>();

    Rows(Expected.Items expected, List<Reply> elements, Protocol protocol) {
        List<List<Expected>> rows =
                Fields.groups(expected.elements(), expected.kind().width());
        this.protocol = protocol;
        this.actual = Fields.groups(elements, expected.kind().width());
        this.expectedCount = rows.size();
        for (List<Expected> row : rows) {
            List<Reply> replies = Expectations.exactReplies(row, protocol);
            if (replies == null) {
                loose.add(row);
            } else {
                exact.merge(replies, 1, Integer::sum);
            }
        }
    }

    boolean areTheSame() {
        return actual.size() == expectedCount && includeAllExpected();
    }

    boolean includeAllExpected() {
        return mostPairs() == expectedCount;
    }

    boolean areSample(int count, boolean repeats) {
        return actual.size() == count && (repeats ? actual.stream().allMatch(this::isExpected) : mostPairs() == count);
    }

    private boolean isExpected(List<Reply> row) {
        return exact.containsKey(row) || loose.stream().anyMatch(each -> Expectations.inOrder(each, row, protocol));
    }

    private int mostPairs() {
        Map<List<Reply>, Integer> unpaired = new HashMap<>(exact);
        List<List<Reply>> rest = new ArrayList<>();
        for (List<Reply> row : actual) {
            if (unpaired.merge(row, -1, Integer::sum) < 0) {
                rest.add(row);
            }
        }
        int pairs = actual.size() - rest.size();
        int[] partners = new int[rest.size()];
        Arrays.fill(partners, UNPAIRED);
        for (int row = 0; row < loose.size(); row++) {
            pairs += pair(row, rest, partners, new BitSet()) ? 1 : 0;
        }
        return pairs;
    }

    /** Finds a loose row a partner. If all that fit are taken, an earlier row may have another choice. */
    private boolean pair(int row, List<List<Reply>> rest, int[] partners, BitSet tried) {
        for (int i = 0; i < partners.length; i++) {
            if (partners[i] == UNPAIRED && Expectations.inOrder(loose.get(row), rest.get(i), protocol)) {
                partners[i] = row;
                return true;
            }
        }
        for (int i = tried.nextClearBit(0); i < partners.length; i = tried.nextClearBit(i + 1)) {
            if (Expectations.inOrder(loose.get(row), rest.get(i), protocol)) {
                tried.set(i);
                if (pair(partners[i], rest, partners, tried)) {
                    partners[i] = row;
                    return true;
                }
            }
        }
        return false;
    }
}
