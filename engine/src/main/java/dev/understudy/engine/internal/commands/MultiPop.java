package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import java.util.List;
import java.util.function.IntFunction;

/** The arguments that LMPOP, ZMPOP and their blocking forms share: {@code numkeys key [key ...] end [COUNT count]}. */
public record MultiPop<E>(List<byte[]> keys, E end, long count) {
    /** Reads the arguments from {@code numkeys} on. {@code endAt} reads the end to pop from, at the index it is given. */
    public static <E> MultiPop<E> parse(Call call, int index, IntFunction<E> endAt) {
        long keyCount = call.integerBetween(index, 1, Long.MAX_VALUE, "ERR numkeys should be greater than 0");
        if (keyCount >= call.count() - index - 1) {
            throw CommandException.syntax();
        }
        int endIndex = index + 1 + (int) keyCount;
        E end = endAt.apply(endIndex);
        long count = 1;
        int next = endIndex + 1;
        if (next + 1 < call.count() && call.is(next, "COUNT")) {
            count = call.integerBetween(next + 1, 1, Long.MAX_VALUE, "ERR count should be greater than 0");
            next += 2;
        }
        if (next < call.count()) {
            throw CommandException.syntax();
        }
        return new MultiPop<>(call.args(index + 1, endIndex), end, count);
    }
}
