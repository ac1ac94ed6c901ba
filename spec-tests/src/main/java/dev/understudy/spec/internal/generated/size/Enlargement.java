package dev.understudy.spec.internal.generated.size;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.generated.scenario.Scenario;
import dev.understudy.spec.internal.generated.size.Rehearsal.Turn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Rewrites one rehearsed case in one form. A key is padded as soon as it exists, and read back at the end. */
final class Enlargement {
    private final Rehearsal rehearsal;
    private final List<Turn> turns;
    private final Form form;
    private final Set<String> lengthened;
    private final List<byte[][]> commands = new ArrayList<>();
    private final Map<String, KeyType> types = new HashMap<>();
    private boolean enlarged;

    private Enlargement(Rehearsal rehearsal, Form form) {
        this.rehearsal = rehearsal;
        this.turns = rehearsal.turns();
        this.form = form;
        this.lengthened = form == Form.LENGTHENED ? ownWords(rehearsal) : Set.of();
    }

    /** Empty if the form would change nothing that the case looks at. */
    static Optional<Scenario> of(Rehearsal rehearsal, Form form) {
        Enlargement large = new Enlargement(rehearsal, form);
        for (int index = 0; index < large.turns.size(); index++) {
            large.add(index);
        }
        rehearsal.keys().forEach(large::readBack);
        return large.enlarged ? Optional.of(new Scenario(large.commands)) : Optional.empty();
    }

    private void add(int index) {
        Turn turn = turns.get(index);
        // Among unequal scores, what a range by name finds depends on a skip list's random levels.
        if (PlainCase.rangesByName(turn.command())
                && turn.keys().stream().anyMatch(key -> scoresOf(key).size() > 1)) {
            return;
        }
        List<byte[][]> after = new ArrayList<>();
        for (String key : turn.keys()) {
            Content content = turn.after().get(key);
            if (content == null) {
                types.remove(key);
                continue;
            }
            boolean fresh = types.put(key, content.type()) != content.type()
                    || Traits.of(turn.command()).has(Trait.OVERWRITES);
            boolean complete = content.type() == KeyType.STREAM ? isLastAppend(index, key, fresh) : fresh;
            if (form != Form.LENGTHENED && (fresh || complete) && isTestedAfter(index, key)) {
                Padding padding = padding(key, content, turn);
                // A stream's IDs only grow, so its earlier entries must come first and its later ones last.
                List<byte[][]> earlier = fresh ? padding.beforeCreation() : List.of();
                List<byte[][]> later = complete ? padding.afterCreation() : List.of();
                commands.addAll(earlier);
                after.addAll(later);
                enlarged |= !earlier.isEmpty() || !later.isEmpty();
            }
        }
        commands.add(lengthen(turn.command()));
        commands.addAll(after);
    }

    private Padding padding(String key, Content content, Turn creation) {
        boolean byName = turns.stream().anyMatch(turn -> PlainCase.rangesByName(turn.command()));
        List<String> scores = scoresOf(key);
        return new Padding(
                form,
                key,
                rehearsal.keys().indexOf(key),
                content,
                Traits.of(creation.command()).family(),
                byName && scores.size() == 1 ? scores.get(0) : null,
                turns.stream().anyMatch(turn -> Arguments.is(turn.command(), 0, "lcs")));
    }

    private boolean isTestedAfter(int index, String key) {
        return turns.stream()
                .skip(index + 1)
                .anyMatch(turn -> turn.tests() && turn.keys().contains(key));
    }

    private boolean isLastAppend(int index, String key, boolean fresh) {
        return (fresh || appendsTo(turns.get(index), key))
                && turns.stream().skip(index + 1).noneMatch(turn -> appendsTo(turn, key));
    }

    private static boolean appendsTo(Turn turn, String key) {
        return Arguments.is(turn.command(), 0, "xadd") && turn.keys().contains(key);
    }

    private List<String> scoresOf(String key) {
        return rehearsal
                .history(key)
                .flatMap(content -> content.scores().stream())
                .distinct()
                .toList();
    }

    private void readBack(String key) {
        Content last = rehearsal.history(key).reduce((earlier, later) -> later).orElse(null);
        commands.add(KeyType.command("TYPE _", Ascii.bytes(key)));
        if (last != null
                && turns.stream().anyMatch(turn -> turn.tests() && turn.keys().contains(key))) {
            commands.add(last.readBack(key));
        }
    }

    /** The arguments that ended up as data. Numbers stay, since the same digits may also be a count or a score. */
    private static Set<String> ownWords(Rehearsal rehearsal) {
        List<String> keys = rehearsal.keys();
        return keys.stream()
                .flatMap(rehearsal::history)
                .filter(content -> !content.isHyperLogLog())
                .flatMap(content -> content.texts().stream())
                .filter(text -> !text.isEmpty() && !Content.isNumber(text) && !keys.contains(text))
                .collect(Collectors.toSet());
    }

    private byte[][] lengthen(byte[][] command) {
        byte[][] changed = command.clone();
        for (int i = 1; i < command.length; i++) {
            String word = Ascii.text(command[i]);
            boolean bound = word.startsWith("[") || word.startsWith("(");
            if (lengthened.contains(word) || (bound && lengthened.contains(word.substring(1)))) {
                changed[i] = Ascii.bytes(word + Padding.TAIL);
                enlarged = true;
            }
        }
        return changed;
    }
}
