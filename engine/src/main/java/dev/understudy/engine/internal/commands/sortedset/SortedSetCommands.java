package dev.understudy.engine.internal.commands.sortedset;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.commands.Sample;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finding, removing and picking single members of a sorted set. */
public final class SortedSetCommands {
    public static final List<Command> ROWS = List.of(
            new Command(
                    "zrem",
                    -3,
                    Keys.FIRST,
                    call -> Members.remove(call, SortedSetValue.class, EventClass.ZSET),
                    WRITE,
                    FAST),
            new Command("zcard", 2, Keys.FIRST, call -> Members.count(call, SortedSetValue.class), READONLY, FAST),
            new Command("zscore", 3, Keys.FIRST, call -> score(call, set(call), call.arg(2)), READONLY, FAST),
            new Command("zmscore", -3, Keys.FIRST, SortedSetCommands::zmscore, READONLY, FAST),
            new Command("zrank", 3, Keys.FIRST, call -> zrank(call, false), READONLY, FAST)
                    .arityWith(Feature.ZRANK_WITHSCORE, -3),
            new Command("zrevrank", 3, Keys.FIRST, call -> zrank(call, true), READONLY, FAST)
                    .arityWith(Feature.ZRANK_WITHSCORE, -3),
            new Command("zrandmember", -2, Keys.FIRST, SortedSetCommands::zrandmember, READONLY),
            new Command(
                    "zscan",
                    -3,
                    Keys.FIRST,
                    call -> Members.scan(
                            call, SortedSetValue.class, (set, member) -> Scores.scanned(call, set, member)),
                    READONLY));

    private SortedSetCommands() {}

    /** ZMSCORE key member [member ...] */
    private static Reply zmscore(Call call) {
        SortedSetValue set = set(call);
        return Members.each(call, name -> score(call, set, name));
    }

    /** ZRANK | ZREVRANK key member [WITHSCORE] */
    private static Reply zrank(Call call, boolean reversed) {
        call.requireArity(call.count() <= 4);
        boolean withScore = call.count() == 4;
        call.requireSyntax(!withScore || call.is(3, "WITHSCORE"));
        SortedSetValue set = set(call);
        Member member = set == null ? null : set.get(call.arg(2));
        if (set == null || member == null) {
            return withScore ? Reply.Nil.ARRAY : Reply.Nil.BULK;
        }
        int rank = set.rankOf(member);
        Reply place = Reply.integer(reversed ? set.size() - 1 - rank : rank);
        return withScore ? Reply.array(place, Scores.of(call, member)) : place;
    }

    /** ZRANDMEMBER key [count [WITHSCORES]] */
    private static Reply zrandmember(Call call) {
        if (call.count() == 2) {
            return Members.random(call, SortedSetValue.class);
        }
        Sample sample = Sample.parse(call, "WITHSCORES");
        SortedSetValue set = set(call);
        // Asked for every member, Redis lists them from the highest score down.
        List<Member> members = set != null && sample.count() >= set.size()
                ? set.range(0, set.size(), true)
                : sample.from(set, call.server().random());
        return Scores.list(call, members, sample.withValues());
    }

    private static Reply score(Call call, @Nullable SortedSetValue set, byte[] name) {
        return Scores.of(call, set == null ? null : set.get(name));
    }

    static @Nullable SortedSetValue set(Call call) {
        return call.db().get(call.arg(1), SortedSetValue.class);
    }
}
