package dev.understudy.engine.internal.commands.sortedset;

import dev.understudy.engine.internal.commands.Members;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.engine.internal.data.ScoreTree.Member;
import dev.understudy.engine.internal.keyspace.SortedSetValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How scores appear in replies. */
final class Scores {
    private Scores() {}

    static Reply of(Call call, double score) {
        return new Reply.Real(text(call, score));
    }

    static Reply of(Call call, @Nullable Member member) {
        return member == null ? Reply.Nil.BULK : of(call, member.score());
    }

    static Reply list(Call call, List<Member> members, boolean withScores) {
        return withScores ? Members.pairs(call, members, member -> of(call, member)) : Members.names(members);
    }

    /** ZSCAN shows a score as Redis stores it: in a compact set, a whole one up to 2^62 has no exponent. A large set always gives 17 digits. */
    static byte[] scanned(Call call, SortedSetValue set, Member member) {
        double score = member.score();
        if (!set.isCompact()) {
            return Ascii.bytes(Doubles.format(score));
        }
        return Doubles.isWhole(score) ? Ascii.bytes((long) score) : Ascii.bytes(text(call, score));
    }

    private static String text(Call call, double score) {
        return call.has(Feature.SHORTEST_DOUBLES) ? Doubles.formatShort(score) : Doubles.format(score);
    }
}
