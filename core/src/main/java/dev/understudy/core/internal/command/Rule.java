package dev.understudy.core.internal.command;

import org.jspecify.annotations.Nullable;

/** How the replies to a command are compared. Under every rule, equal replies match. */
public enum Rule {
    /** Byte for byte. */
    EXACT(Variation.NONE),
    /** The same elements, each as often, in any order. */
    UNORDERED(Variation.ORDER),
    /** The same field-value pairs in any order. */
    UNORDERED_PAIRS(Variation.ORDER),
    /** Libraries in any order, and so the functions of each. */
    FUNCTION_LIST(Variation.ORDER),
    /** A SORT that leaves some order as it found it, which is fixed for a list but not for a set. */
    PARTIAL_SORT(Variation.ORDER),
    /**
     * A geo search by distance. Places that are equally far away come in an order that depends on the server's C library.
     * Such ties are the exception, so a recorded reply is kept exact.
     */
    BY_DISTANCE(Variation.NONE),
    /** Times to live or deadlines in seconds, within the lag. Negative codes are exact. */
    SECONDS(Variation.TIME),
    /** The same in milliseconds. */
    MILLISECONDS(Variation.TIME),
    /** The server's clock: seconds and microseconds. */
    CLOCK(Variation.TIME),
    /** A stream ID taken from the clock, within the lag. */
    GENERATED_ID(Variation.TIME),
    /** Pending entries, exact but for their idle times. */
    PENDING_ENTRIES(Variation.TIME),
    /** XINFO, exact but for times and the stream's layout in memory. */
    STREAM_INFO(Variation.TIME),
    /** The entries claimed depend on how long each has been idle. */
    IDLE_THRESHOLD(Variation.TIME),
    /** As many members, distinct where they must be, and the same ones if they are all there are. */
    RANDOM_MEMBERS(Variation.RANDOM),
    /** The same, and the members are removed. */
    RANDOM_POP(Variation.RANDOM),
    /** A cursor and a page. A scan that ends in one call is compared in full. */
    SCAN(Variation.RANDOM),
    /** A vector's neighbours in a graph that is built by chance. One that is in both replies has one score. */
    NEIGHBOURS(Variation.RANDOM),
    /** VINFO, exact but for the graph's height and its internal IDs. */
    VECTOR_INFO(Variation.RANDOM),
    /** How much {@code ~} trims depends on the stream's layout in memory. */
    APPROXIMATE_TRIM(Variation.SERVER),
    /** The same fields and protocol. The rest describes the server. */
    HELLO(Variation.SERVER),
    /** Pairs that include each parameter asked for by name. The values are the server's own. */
    CONFIG(Variation.SERVER),
    /** The same wire type. The content describes the server. */
    SHAPE(Variation.SERVER),
    /** A script that calls a command whose reply varies. */
    VARYING_SCRIPT(Variation.UNKNOWN),
    /** EVALSHA and FCALL. Whoever knows the source can compare the replies as those of its EVAL. */
    UNSEEN_SCRIPT(Variation.UNKNOWN),
    /** A command we have no rule for, which its server calls nondeterministic. */
    NONDETERMINISTIC(Variation.UNKNOWN);

    /** What makes two correct replies differ. */
    public enum Variation {
        NONE,
        ORDER,
        TIME,
        RANDOM,
        SERVER,
        UNKNOWN
    }

    private final Variation variation;

    Rule(Variation variation) {
        this.variation = variation;
    }

    /** The rule for this use of a command, or null if the table leaves that to the server. */
    public static @Nullable Rule of(byte[][] command) {
        Traits traits = Traits.of(command);
        Rule rule = traits.reply();
        if (rule == BY_DISTANCE) {
            return ofGeoSearch(command, traits.firstOption());
        }
        return rule == null || rule.appliesTo(command) ? rule : EXACT;
    }

    /** Some replies vary only under certain arguments. */
    private boolean appliesTo(byte[][] command) {
        return switch (this) {
            case PARTIAL_SORT -> SortArguments.of(command).keepsSomeOrder();
            case GENERATED_ID -> Arguments.is(command, Arguments.streamIdPosition(command), "*");
            case APPROXIMATE_TRIM -> Arguments.has(command, 3, "~");
            case PENDING_ENTRIES -> command.length > 3;
            case IDLE_THRESHOLD -> Arguments.integer(command, 4, 0) > 0;
            case VARYING_SCRIPT -> command.length > 1 && new LuaScript(command[1]).mayVary();
            default -> true;
        };
    }

    /** ANY stops at the first places found. Without it, COUNT implies ASC. */
    private static Rule ofGeoSearch(byte[][] command, int firstOption) {
        if (Arguments.has(command, firstOption, "any")) {
            return RANDOM_MEMBERS;
        }
        return Arguments.has(command, firstOption, "asc", "desc", "count") ? BY_DISTANCE : UNORDERED;
    }

    public Variation variation() {
        return variation;
    }

    /** Whether two correct servers that gave unequal replies may now hold different data in the command's keys. */
    public boolean splitsData() {
        return switch (this) {
            case GENERATED_ID, IDLE_THRESHOLD, RANDOM_POP, APPROXIMATE_TRIM -> true;
            default -> variation == Variation.UNKNOWN;
        };
    }
}
