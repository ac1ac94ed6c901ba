package dev.understudy.engine.internal.commands.sortedset;

import dev.understudy.engine.internal.commands.Members;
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

    static Reply of(double score) {
        return new Reply.Real(Doubles.format(score));
    }

    static Reply of(@Nullable Member member) {
        return member == null ? Reply.Nil.BULK : of(member.score());
    }

    static Reply list(Call call, List<Member> members, boolean withScores) {
        return withScores ? Members.pairs(call, members, Scores::of) : Members.names(members);
    }

    /** ZSCAN shows a score as Redis stores it: in a compact set, a whole one up to 2^62 has no exponent. */
    static byte[] scanned(SortedSetValue set, Member member) {
        double score = member.score();
        boolean inFull = set.isCompact() && score == Math.rint(score) && Math.abs(score) <= 0x1p62;
        return inFull ? Ascii.bytes((long) score) : Ascii.bytes(Doubles.format(score));
    }
}
