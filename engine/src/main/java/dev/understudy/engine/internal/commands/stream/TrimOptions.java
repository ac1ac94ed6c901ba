package dev.understudy.engine.internal.commands.stream;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.stream.References;
import dev.understudy.engine.internal.data.stream.StreamEntries;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.EventClass;
import java.util.function.BiPredicate;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/** The options that XADD and XTRIM share: {@code MAXLEN | MINID [= | ~] threshold [LIMIT count] [KEEPREF | DELREF | ACKED]}. */
final class TrimOptions {
    private static final long NO_LIMIT_GIVEN = -1;
    private static final long DEFAULT_LIMIT_IN_NODES = 100;
    private static final long FALLBACK_LIMIT = 10_000;
    private static final long MAX_DEFAULT_LIMIT = 1_000_000;

    private record Strategy(
            ToLongBiFunction<StreamEntries, StreamEntries.Trimming> trim,
            BiPredicate<StreamEntries, StreamId> isSurplus) {}

    private final Call call;
    private @Nullable Strategy strategy;
    private @Nullable References references;
    private boolean approximate;
    private long limit = NO_LIMIT_GIVEN;

    TrimOptions(Call call) {
        this.call = call;
    }

    /** Reads the option at this index, if it is one of these. Returns how many arguments it took. */
    int read(int index) {
        if (references == null && call.has(Feature.STREAM_REFERENCES)) {
            references = call.constant(index, References.class).orElse(null);
            if (references != null) {
                return 1;
            }
        }
        if (index + 1 == call.count()) {
            return 0;
        }
        return switch (call.keyword(index)) {
            case "MAXLEN", "MINID" -> readStrategy(index);
            case "LIMIT" -> {
                limit = nonNegative(index + 1, "LIMIT");
                yield 2;
            }
            default -> 0;
        };
    }

    /** Checks the options against each other, once all are read. */
    void check(boolean needsStrategy) {
        if (strategy == null && limit > 0) {
            throw new CommandException("ERR syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (strategy == null && needsStrategy) {
            throw new CommandException("ERR syntax error, XTRIM must be called with a trimming strategy");
        }
        if (limit != NO_LIMIT_GIVEN && !approximate) {
            throw new CommandException("ERR syntax error, LIMIT cannot be used without the special ~ option");
        }
    }

    /** Trims the stream at the command's key, and returns how many entries that removed. */
    long apply(StreamLog stream) {
        long removed = strategy == null ? 0 : trim(strategy, stream);
        if (removed > 0) {
            call.db().changed(call.arg(1), EventClass.STREAM, "xtrim");
        }
        return removed;
    }

    private long trim(Strategy chosen, StreamLog stream) {
        References policy = references;
        if (policy == null || policy == References.KEEPREF) {
            return chosen.trim().applyAsLong(stream.entries(), trimming());
        }
        // Redis 8.2 trims nothing where ~ meets DELREF or ACKED.
        return approximate
                ? 0
                : stream.entries()
                        .trimEach(
                                id -> chosen.isSurplus().test(stream.entries(), id), id -> policy.release(stream, id));
    }

    private int readStrategy(int index) {
        if (strategy != null) {
            throw new CommandException(
                    "ERR syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        boolean hasRoomForSign = index + 2 < call.count();
        approximate = hasRoomForSign && call.is(index + 1, "~");
        int threshold = approximate || (hasRoomForSign && call.is(index + 1, "=")) ? index + 2 : index + 1;
        if (call.is(index, "MAXLEN")) {
            long length = nonNegative(threshold, "MAXLEN");
            strategy = new Strategy(
                    (entries, trimming) -> entries.trimToLength(length, trimming),
                    (entries, each) -> entries.size() > length);
        } else {
            StreamId id = Ids.exact(call, threshold);
            strategy = new Strategy(
                    (entries, trimming) -> entries.trimBefore(id, trimming), (entries, each) -> id.isAfter(each));
        }
        return threshold + 1 - index;
    }

    private StreamEntries.Trimming trimming() {
        if (!approximate) {
            return StreamEntries.Trimming.EXACT;
        }
        if (limit != NO_LIMIT_GIVEN) {
            return new StreamEntries.Trimming(true, limit == 0 ? Long.MAX_VALUE : limit);
        }
        long usual = DEFAULT_LIMIT_IN_NODES * call.config().number(Setting.STREAM_NODE_MAX_ENTRIES);
        return new StreamEntries.Trimming(true, usual <= 0 ? FALLBACK_LIMIT : Math.min(usual, MAX_DEFAULT_LIMIT));
    }

    private long nonNegative(int index, String option) {
        return call.integerInRange(index, 0, Long.MAX_VALUE, "ERR The " + option + " argument must be >= 0.");
    }
}
