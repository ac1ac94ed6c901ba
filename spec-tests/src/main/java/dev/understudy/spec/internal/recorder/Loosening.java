package dev.understudy.spec.internal.recorder;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.LuaScript;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.expect.Variability.Source;
import dev.understudy.spec.internal.fixture.Expected;
import dev.understudy.spec.internal.fixture.Expected.Items;
import dev.understudy.spec.internal.fixture.Expected.Kind;
import dev.understudy.spec.internal.fixture.Expected.ReplyType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Loosens an exact expectation as far as its command's comparison rule calls for, and no further. */
final class Loosening {

    private static final Set<String> STREAM_INTERNALS =
            Set.of("radix-tree-keys", "radix-tree-nodes", "idle", "inactive", "seen-time", "active-time");
    private static final Set<String> FIXED_IN_HELLO = Set.of("proto", "mode", "role");

    private final CaseSteps script;
    private final TimeBounds time;
    private final Function<byte[][], Expected> probe;

    /** The probe gives the reference's exact reply to another command at this step, had no member been popped. */
    Loosening(CaseSteps script, Function<byte[][], Expected> probe) {
        this.script = script;
        this.time = new TimeBounds(script);
        this.probe = probe;
    }

    Expected apply(Source source, Expected exact) {
        if (!source.queued().isEmpty()
                && Shapes.elements(exact).size() == source.queued().size()) {
            return Shapes.mapElements(
                    exact, (i, element) -> apply(source.queued().get(i), element));
        }
        if (exact instanceof Expected.Value value
                && !(value.reply() instanceof Reply.Int)
                && Shapes.anyLike(exact).equals(exact)) {
            return exact; // An error, a status or a null.
        }

        if (source.inherited() == Rule.RANDOM_POP
                && source.command().length > 1
                && readsMembers(source.rule(), source.command())) {
            return Shapes.mapLeaves(exact, Shapes::anyLike);
        }
        boolean readsClock = source.inherited() != null
                || source.rule().variation() == Rule.Variation.UNKNOWN
                || source.rule() == Rule.GENERATED_ID
                || source.rule() == Rule.STREAM_INFO;
        return byRule(
                source.rule(), source.command(), readsClock ? Shapes.mapLeaves(exact, time::withoutClock) : exact);
    }

    private static boolean readsMembers(Rule rule, byte[][] command) {
        return (rule == Rule.EXACT || rule.variation() == Rule.Variation.ORDER || rule == Rule.SCAN)
                && !Traits.of(command).has(Trait.IGNORES_MEMBERS);
    }

    private Expected byRule(Rule rule, byte[][] command, Expected exact) {
        return switch (rule) {
            case EXACT, BY_DISTANCE, GENERATED_ID, IDLE_THRESHOLD, UNSEEN_SCRIPT -> exact;
            case UNORDERED -> Shapes.unordered(exact);
            case UNORDERED_PAIRS -> unorderedPairs(exact);
            case FUNCTION_LIST -> unorderedThroughout(exact);
            case PARTIAL_SORT -> partialSort(command, exact);
            case SECONDS -> expiry(command, exact, 1000);
            case MILLISECONDS -> expiry(command, exact, 1);
            case CLOCK -> Shapes.mapElements(exact, (i, part) -> matches(i == 0 ? "^\\d{10}$" : "^\\d{1,6}$"));
            case PENDING_ENTRIES ->
                Shapes.mapElements(
                        exact, (i, row) -> Shapes.mapElements(row, (j, cell) -> j == 2 ? time.idleTime(cell) : cell));
            case STREAM_INFO -> withoutStreamInternals(exact);
            case RANDOM_MEMBERS, RANDOM_POP -> sample(command, exact);
            case SCAN -> scan(command, exact);
            case HELLO ->
                Shapes.mapFields(exact, (name, value) -> FIXED_IN_HELLO.contains(name) ? value : Shapes.anyLike(value));
            case CONFIG -> config(command, exact);
            case VARYING_SCRIPT -> lua(new LuaScript(command[1]), exact);
            case SHAPE, APPROXIMATE_TRIM, NEIGHBOURS, VECTOR_INFO, NONDETERMINISTIC -> Shapes.anyLike(exact);
        };
    }

    private Expected expiry(byte[][] command, Expected exact, long unit) {
        boolean absolute = Traits.of(command).has(Trait.ABSOLUTE_TIME);
        return Shapes.mapLeaves(exact, leaf -> absolute ? time.deadline(leaf, unit) : time.timeToLive(leaf, unit));
    }

    /** Only a set has no order of its own to keep. */
    private Expected partialSort(byte[][] command, Expected exact) {
        if (!(exact instanceof Items)
                || !Shapes.text(probe.apply(KeyType.command("TYPE _", command[1])))
                        .equals("set")) {
            return exact;
        }
        return !Arguments.has(command, 2, "limit") ? Shapes.unordered(exact) : Shapes.mapLeaves(exact, Shapes::anyLike);
    }

    private Expected sample(byte[][] command, Expected exact) {
        Items population = population(command);
        if (population.elements().isEmpty()) {
            return Shapes.elements(exact).isEmpty() && exact instanceof Items ? exact : Shapes.anyLike(exact);
        }
        if (!(exact instanceof Items drawn)) {
            List<Expected> choices = population.elements();
            return choices.size() == 1 ? choices.get(0) : new Expected.OneOf(choices);
        }
        // Alone, RESP2 does not show that the elements come in pairs.
        Kind kind = population.kind().width() == drawn.kind().width() ? drawn.kind() : Kind.FLAT;
        Items of = new Items(kind, population.elements());
        boolean repeats = Arguments.integer(command, 2, 0) < 0;
        if (drawn.elements().isEmpty()
                || (!repeats && drawn.elements().size() == of.elements().size())) {
            return drawn.elements().isEmpty() ? drawn : Shapes.unordered(of);
        }
        return new Expected.Sample(drawn.elements().size() / kind.width(), repeats, of);
    }

    /** All that a random command could have drawn, or nothing if we cannot tell. */
    private Items population(byte[][] command) {
        boolean pairs = command.length > 3;
        Expected all = switch (Traits.of(command).family()) {
            case GENERIC -> probe.apply(RespConnection.command("KEYS", "*"));
            case SET -> probe.apply(KeyType.SET.content(command[1]));
            case HASH -> probe.apply(KeyType.command(pairs ? "HGETALL _" : "HKEYS _", command[1]));
            case SORTED_SET -> probe.apply(KeyType.command("ZRANGE _ 0 -1" + (pairs ? " WITHSCORES" : ""), command[1]));
            default -> Expected.of(Reply.array());
        };
        return Shapes.sorted(new Items(pairs ? Kind.PAIRS : Kind.ARRAY, Shapes.elements(all)));
    }

    private static Expected scan(byte[][] command, Expected exact) {
        Traits traits = Traits.of(command);
        boolean whole = Arguments.is(command, traits.has(Trait.LISTS_KEYS) ? 1 : 2, "0")
                && Shapes.elements(exact).stream()
                        .limit(1)
                        .allMatch(cursor -> Shapes.text(cursor).equals("0"));
        if (!whole) {
            return Shapes.mapElements(exact, (i, part) -> i == 0 ? matches("^\\d+$") : Shapes.anyLike(part));
        }
        boolean pairs = traits.family().hasPairs() && !Arguments.has(command, 3, "novalues");
        return Shapes.mapElements(exact, (i, part) -> pairs ? unorderedPairs(part) : Shapes.unordered(part));
    }

    /** A setting's value is the server's own, unless the case has set it. */
    private Expected config(byte[][] command, Expected exact) {
        boolean pattern =
                Arrays.stream(command).anyMatch(argument -> Ascii.text(argument).matches(".*[*?\\[].*"));
        return pattern && !Shapes.elements(exact).isEmpty()
                ? Shapes.anyLike(exact)
                : unorderedPairs(Shapes.mapFields(exact, (name, value) -> isSet(name) ? value : Shapes.anyLike(value)));
    }

    private boolean isSet(String parameter) {
        return IntStream.range(0, script.size())
                .mapToObj(script::command)
                .anyMatch(command -> Arguments.is(command, 0, "config")
                        && Arguments.is(command, 1, "set")
                        && Arguments.has(command, 2, parameter));
    }

    /** Repeating a script on one server hides two things that vary: the order of a hash table, and a millisecond. */
    private static Expected lua(LuaScript lua, Expected exact) {
        Expected timeless = lua.names(
                        command -> command.reply() == Rule.MILLISECONDS && !command.has(Trait.ABSOLUTE_TIME))
                ? Shapes.mapLeaves(exact, leaf -> Shapes.text(leaf).matches("[1-9]\\d+") ? Shapes.anyLike(leaf) : leaf)
                : exact;
        return lua.names(command -> command.has(Trait.HASH_TABLE_ORDER)) ? Shapes.unordered(timeless) : timeless;
    }

    private static Expected unorderedPairs(Expected exact) {
        boolean flat = exact instanceof Items items
                && items.kind() == Kind.ARRAY
                && items.elements().size() > 2;
        return Shapes.unordered(flat ? new Items(Kind.FLAT, Shapes.elements(exact)) : exact);
    }

    private static Expected unorderedThroughout(Expected exact) {
        Expected inner = Shapes.mapElements(exact, (i, element) -> unorderedThroughout(element));
        boolean records = Shapes.elements(exact).stream().allMatch(Items.class::isInstance);
        return records ? Shapes.unordered(inner) : inner;
    }

    private static Expected withoutStreamInternals(Expected exact) {
        Expected inner = Shapes.mapElements(exact, (i, element) -> withoutStreamInternals(element));
        return Shapes.mapFields(
                inner, (name, value) -> STREAM_INTERNALS.contains(name) ? Shapes.anyLike(value) : value);
    }

    private static Expected matches(String regex) {
        return new Expected.Matches(ReplyType.TEXT, regex);
    }
}
