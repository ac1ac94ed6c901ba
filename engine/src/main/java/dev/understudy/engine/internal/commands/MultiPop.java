package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.core.Blocking;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** LMPOP, ZMPOP and their blocking forms, for one type of value and its two ends. */
public record MultiPop<E extends Enum<E>>(ValueType type, Class<E> ends, Popper<E> popper) {
    /** Takes up to so many elements from one key, and gives null if it has none. */
    public interface Popper<E> {
        @Nullable
        Reply pop(Call call, byte[] key, E end, long count);
    }

    /** LMPOP | ZMPOP numkeys key [key ...] end [COUNT count] */
    public Reply pop(Call call) {
        List<byte[]> keys = keys(call, 1);
        return Objects.requireNonNullElse(attempt(call, 2 + keys.size()).serveFirst(keys), Reply.Nil.ARRAY);
    }

    /** BLMPOP | BZMPOP timeout numkeys key [key ...] end [COUNT count] */
    public Reply popOrBlock(Call call) {
        List<byte[]> keys = keys(call, 2);
        Blocking.Attempt attempt = attempt(call, 3 + keys.size());
        return Blocking.serveOrBlock(call, keys, type, Timeout.fromSeconds(call, 1), attempt, Reply.Nil.ARRAY);
    }

    private static List<byte[]> keys(Call call, int index) {
        long keyCount = call.integerBetween(index, 1, Long.MAX_VALUE, "ERR numkeys should be greater than 0");
        call.requireSyntax(keyCount < call.count() - index - 1);
        return call.args(index + 1, index + 1 + (int) keyCount);
    }

    private Blocking.Attempt attempt(Call call, int endIndex) {
        E end = call.oneOf(endIndex, ends);
        boolean counted = endIndex + 2 < call.count() && call.is(endIndex + 1, "COUNT");
        long count = counted
                ? call.integerBetween(endIndex + 2, 1, Long.MAX_VALUE, "ERR count should be greater than 0")
                : 1;
        call.requireSyntax(call.count() == endIndex + (counted ? 3 : 1));
        return key -> {
            Reply popped = popper.pop(call, key, end, count);
            return popped == null ? null : Reply.array(Reply.bulk(key), popped);
        };
    }
}
