package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adding members to a sorted set, and changing their scores. */
public final class AddCommands {
    public static final List<Command> ROWS = List.of(
            new Command("zadd", -4, Keys.FIRST, call -> zadd(call, EnumSet.noneOf(Option.class)), WRITE, DENYOOM, FAST),
            new Command("zincrby", 4, Keys.FIRST, call -> zadd(call, EnumSet.of(Option.INCR)), WRITE, DENYOOM, FAST));

    /** The options of ZADD, of which GEOADD has some. */
    public enum Option {
        NX,
        XX,
        GT,
        LT,
        CH,
        INCR;

        private static final List<Option> ALL = List.of(values());

        /** Adds the allowed options that follow the key to a set, and returns the index after them. */
        public static int parse(Call call, List<Option> allowed, Set<Option> options) {
            int index = 2;
            while (index < call.count() && addIfNamed(call.arg(index), allowed, options)) {
                index++;
            }
            return index;
        }

        private static boolean addIfNamed(byte[] word, List<Option> allowed, Set<Option> options) {
            for (Option option : allowed) {
                if (Ascii.equalsIgnoreCase(word, option.name())) {
                    options.add(option);
                    return true;
                }
            }
            return false;
        }
    }

    private enum Outcome {
        ADDED,
        UPDATED,
        UNCHANGED,
        REFUSED
    }

    private AddCommands() {}

    /** ZADD key [NX | XX] [GT | LT] [CH] [INCR] score member [score member ...], ZINCRBY key increment member */
    private static Reply zadd(Call call, Set<Option> options) {
        int first = Option.parse(call, Option.ALL, options);
        int rest = call.count() - first;
        call.requireSyntax(rest != 0 && rest % 2 == 0);
        check(options, rest / 2);
        double[] scores = new double[rest / 2];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = call.real(first + 2 * i);
        }
        return options.contains(Option.INCR)
                ? increment(call, options, scores[0], call.arg(first + 1))
                : addAll(call, options, scores, i -> call.arg(first + 2 * i + 1));
    }

    /** Gives each name its score, in the set at the first key. */
    public static Reply addAll(Call call, Set<Option> options, double[] scores, IntFunction<byte[]> names) {
        SortedSetValue set = target(call, options, scores.length, names);
        int added = 0;
        int updated = 0;
        for (int i = 0; set != null && i < scores.length; i++) {
            Outcome outcome = put(call, set, options, scores[i], names.apply(i));
            added += outcome == Outcome.ADDED ? 1 : 0;
            updated += outcome == Outcome.UPDATED ? 1 : 0;
        }
        if (added + updated > 0) {
            call.db().changed(call.arg(1), EventClass.ZSET, "zadd");
        }
        return Reply.integer(options.contains(Option.CH) ? added + updated : added);
    }

    private static Reply increment(Call call, Set<Option> options, double increment, byte[] name) {
        SortedSetValue set = target(call, options, 1, unused -> name);
        if (set == null) {
            return Reply.Nil.BULK;
        }
        Member member = set.get(name);
        double sum = member == null ? increment : member.score() + increment;
        if (Double.isNaN(sum) && !options.contains(Option.NX)) {
            throw new CommandException("ERR resulting score is not a number (NaN)");
        }
        Outcome outcome = put(call, set, options, sum, name);
        if (outcome == Outcome.ADDED || outcome == Outcome.UPDATED) {
            call.db().changed(call.arg(1), EventClass.ZSET, "zincr");
        }
        return outcome == Outcome.REFUSED ? Reply.Nil.BULK : Scores.of(call, sum);
    }

    private static Outcome put(Call call, SortedSetValue set, Set<Option> options, double score, byte[] name) {
        Member member = set.get(name);
        if (options.contains(member == null ? Option.XX : Option.NX)) {
            return Outcome.REFUSED;
        }
        if (member == null) {
            set.add(name, score, call.config());
            return Outcome.ADDED;
        }
        if ((options.contains(Option.GT) && score <= member.score())
                || (options.contains(Option.LT) && score >= member.score())) {
            return Outcome.REFUSED;
        }
        if (score == member.score()) {
            return Outcome.UNCHANGED;
        }
        set.rescore(member, score);
        return Outcome.UPDATED;
    }

    private static @Nullable SortedSetValue target(
            Call call, Set<Option> options, int count, IntFunction<byte[]> names) {
        SortedSetValue set = options.contains(Option.XX)
                ? SortedSetCommands.set(call)
                : call.db().getOrCreate(call.arg(1), SortedSetValue.class, SortedSetValue::new);
        if (set != null && set.isCompact() && expandsAtOnce(call.config(), count, names)) {
            set.expand();
        }
        return set;
    }

    private static boolean expandsAtOnce(Config config, int count, IntFunction<byte[]> names) {
        return (config.has(Feature.ENCODING_BY_ARGUMENTS) && count > config.number(Setting.ZSET_MAX_LISTPACK_ENTRIES))
                || (config.has(Feature.ENCODING_BY_LONGEST_MEMBER)
                        && IntStream.range(0, count)
                                .anyMatch(i -> names.apply(i).length > config.number(Setting.ZSET_MAX_LISTPACK_VALUE)));
    }

    private static void check(Set<Option> options, int memberCount) {
        boolean nx = options.contains(Option.NX);
        boolean gt = options.contains(Option.GT);
        boolean lt = options.contains(Option.LT);
        if (nx && options.contains(Option.XX)) {
            throw new CommandException("ERR XX and NX options at the same time are not compatible");
        }
        if ((gt && lt) || (nx && (gt || lt))) {
            throw new CommandException("ERR GT, LT, and/or NX options at the same time are not compatible");
        }
        if (options.contains(Option.INCR) && memberCount > 1) {
            throw new CommandException("ERR INCR option supports a single increment-element pair");
        }
    }
}
