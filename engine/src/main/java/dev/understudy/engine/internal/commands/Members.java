package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.data.Dict;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.MemberCollection;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The commands that are the same for hashes, sets and sorted sets. The key is the first argument. */
public final class Members {
    private Members() {}

    /** HLEN | SCARD | ZCARD key */
    public static Reply count(Call call, Class<? extends MemberCollection<?>> type) {
        MemberCollection<?> collection = call.db().get(call.arg(1), type);
        return Reply.integer(collection == null ? 0 : collection.size());
    }

    /** HEXISTS | SISMEMBER key member */
    public static Reply contains(Call call, Class<? extends MemberCollection<?>> type) {
        MemberCollection<?> collection = call.db().get(call.arg(1), type);
        return Reply.integer(collection != null && collection.contains(call.arg(2)));
    }

    /** HMGET | SMISMEMBER | ZMSCORE | GEOPOS | GEOHASH key [member ...], and others with an answer for each name */
    public static Reply each(Call call, Function<byte[], Reply> answer) {
        List<Reply> answers = new ArrayList<>(call.count() - 2);
        for (int i = 2; i < call.count(); i++) {
            answers.add(answer.apply(call.arg(i)));
        }
        return new Reply.Array(answers);
    }

    /** HDEL | SREM | ZREM key member [member ...] */
    public static Reply remove(Call call, Class<? extends MemberCollection<?>> type, EventClass eventClass) {
        MemberCollection<?> collection = call.db().get(call.arg(1), type);
        int removed = 0;
        for (int i = 2; collection != null && i < call.count(); i++) {
            removed += collection.remove(call.arg(i)) ? 1 : 0;
        }
        if (removed > 0) {
            call.db().changed(call.arg(1), eventClass, call.command().name());
        }
        return Reply.integer(removed);
    }

    /** HSCAN | SSCAN | ZSCAN key cursor [MATCH pattern] [COUNT count] [NOVALUES | NOSCORES] */
    public static <E, C extends MemberCollection<E>> Reply scan(
            Call call, Class<C> type, @Nullable BiFunction<C, E, byte[]> valueOf) {
        long cursor = Scan.cursor(call, 2);
        C collection = call.db().get(call.arg(1), type);
        if (collection == null) {
            return Scan.reply(0, List.of());
        }
        Scan scan = Scan.options(call, 3);
        List<byte[]> found = new ArrayList<>();
        long next = collection.scan(cursor, scan.count(), element -> {
            byte[] name = collection.nameOf(element);
            if (scan.matches(name)) {
                found.add(name);
                if (valueOf != null && !scan.namesOnly()) {
                    found.add(valueOf.apply(collection, element));
                }
            }
        });
        return Scan.reply(next, found);
    }

    /** HRANDFIELD | SRANDMEMBER | ZRANDMEMBER key */
    public static <E> Reply random(Call call, Class<? extends MemberCollection<E>> type) {
        MemberCollection<E> collection = call.db().get(call.arg(1), type);
        return Reply.bulk(
                collection == null
                        ? null
                        : collection.nameOf(collection.random(call.server().random())));
    }

    /** Names, each with a value: in pairs in RESP3, and one after the other in RESP2. */
    public static <E extends Dict.Node> Reply pairs(Call call, List<E> elements, Function<E, Reply> valueOf) {
        boolean nested = call.isResp3();
        List<Reply> replies = new ArrayList<>(nested ? elements.size() : 2 * elements.size());
        for (E element : elements) {
            if (nested) {
                replies.add(Reply.array(Reply.bulk(element.key()), valueOf.apply(element)));
            } else {
                replies.add(Reply.bulk(element.key()));
                replies.add(valueOf.apply(element));
            }
        }
        return new Reply.Array(replies);
    }

    public static Reply names(Iterable<? extends Dict.Node> elements) {
        List<Reply> names = new ArrayList<>();
        elements.forEach(element -> names.add(Reply.bulk(element.key())));
        return new Reply.Array(names);
    }

    /** Reads the {@code [LIMIT limit]} that ends SINTERCARD and ZINTERCARD, where 0 stands for none. */
    public static long limit(Call call, int from) {
        long limit = 0;
        for (int i = from; i < call.count(); i += 2) {
            call.requireSyntax(call.is(i, "LIMIT"));
            limit = call.integerBetween(call.valueAfter(i), 0, Long.MAX_VALUE, "ERR LIMIT can't be negative");
        }
        return limit == 0 ? Long.MAX_VALUE : limit;
    }
}
