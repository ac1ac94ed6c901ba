package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.dataset.KeyReader;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where Redis leaves an outcome to chance, the clock or its C library. The generator surrounds such a command with others
 * that narrow this down, and the judge relies on those only if it finds them there.
 */
public final class Nondeterminism {
    /** Every real place has a score above this. Those below crowd into one corner of the map, where they tie. */
    private static final long LOWEST_PLACE = 1L << 40;

    private static final long PLACES = 1L << 52;

    private Nondeterminism() {}

    /** The key that two correct servers may leave with different elements, though with as many, or null. */
    public static byte @Nullable [] splitKey(byte[][] command) {
        String name = Arguments.word(command, 0);
        if (Traits.of(command).family() == Family.GEO && Arguments.has(command, 3, "storedist")) {
            // The last digits of a distance depend on the C library's sine.
            int option = IntStream.range(2, command.length - 1)
                    .filter(i -> Arguments.is(command, i, "store") || Arguments.is(command, i, "storedist"))
                    .max()
                    .orElse(0);
            return command[name.equals("geosearchstore") ? 1 : option + 1];
        }
        Rule rule = Traits.of(command).isScript() ? null : Rule.of(command);
        boolean random = rule == Rule.RANDOM_POP || rule == Rule.GENERATED_ID;
        return random && command.length > 1 ? command[1] : null;
    }

    /** Whether it may store only some of the places that tie. */
    public static boolean storesNearest(byte[][] command) {
        return Traits.of(command).family() == Family.GEO
                && Arguments.has(command, 3, "count")
                && (Arguments.is(command, 0, "geosearchstore") || Arguments.has(command, 3, "store"));
    }

    /** The command whose reply can show that the order of this one's is fixed. */
    public static Optional<byte[][]> probe(byte[][] command) {
        Traits traits = Traits.of(command);
        int source = Arguments.is(command, 0, "geosearchstore") ? 2 : 1;
        if (source >= command.length) {
            return Optional.empty();
        } else if (traits.reply() == Rule.PARTIAL_SORT
                && Arguments.has(command, 2, "by")
                && !Arguments.has(command, 2, "alpha")) {
            return Optional.of(new byte[][] {Ascii.bytes("TYPE"), command[source]});
        }
        return traits.reply() == Rule.BY_DISTANCE || traits.has(Trait.STORES_PLACES)
                ? Optional.of(KeyType.ZSET.content(command[source]))
                : Optional.empty();
    }

    /** Whether a command was preceded by its probe, which showed a key that is no set, or places that cannot tie. */
    public static boolean provesOrder(byte[][] previous, Reply previousReply, byte[][] command) {
        if (probe(command).filter(probe -> Arrays.deepEquals(probe, previous)).isEmpty()) {
            return false;
        } else if (Arguments.is(previous, 0, "type")) {
            return !Fields.text(previousReply).equals("set");
        }
        List<Reply> pairs = Fields.elements(
                KeyReader.stateOf("zset", Reply.integer(-1), previousReply).content());
        Set<String> scores = new HashSet<>();
        for (int i = 1; i < pairs.size(); i += 2) {
            String score = Fields.text(pairs.get(i));
            if (!score.matches("\\d{1,16}")
                    || Long.parseLong(score) < LOWEST_PLACE
                    || Long.parseLong(score) >= PLACES
                    || !scores.add(score)) {
                return false;
            }
        }
        return true;
    }
}
