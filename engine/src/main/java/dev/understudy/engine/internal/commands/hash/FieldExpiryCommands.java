package dev.understudy.engine.internal.commands.hash;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.ExpiryCondition;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.HashValue.Field;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongBiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Setting, reading and removing the deadlines of a hash's fields. Each command answers with a number for each field. */
public final class FieldExpiryCommands {
    public static final List<Command> ROWS = Stream.of(
                    new Command("hexpire", -6, Keys.FIRST, call -> hexpire(call, Expiry.EX), WRITE, DENYOOM, FAST),
                    new Command("hpexpire", -6, Keys.FIRST, call -> hexpire(call, Expiry.PX), WRITE, DENYOOM, FAST),
                    new Command("hexpireat", -6, Keys.FIRST, call -> hexpire(call, Expiry.EXAT), WRITE, DENYOOM, FAST),
                    new Command("hpexpireat", -6, Keys.FIRST, call -> hexpire(call, Expiry.PXAT), WRITE, DENYOOM, FAST),
                    new Command("httl", -5, Keys.FIRST, call -> httl(call, Expiry.EX), READONLY, FAST),
                    new Command("hpttl", -5, Keys.FIRST, call -> httl(call, Expiry.PX), READONLY, FAST),
                    new Command("hexpiretime", -5, Keys.FIRST, call -> httl(call, Expiry.EXAT), READONLY, FAST),
                    new Command("hpexpiretime", -5, Keys.FIRST, call -> httl(call, Expiry.PXAT), READONLY, FAST),
                    new Command("hpersist", -5, Keys.FIRST, FieldExpiryCommands::hpersist, WRITE, FAST))
            .map(row -> row.needs(Feature.FIELD_EXPIRY))
            .toList();

    private static final long NO_FIELD = -2;
    private static final long NO_DEADLINE = -1;
    private static final long REFUSED = 0;
    private static final long DONE = 1;
    private static final long DELETED = 2;
    private static final String BAD_COUNT = "ERR Number of fields must be a positive integer";

    private FieldExpiryCommands() {}

    /** HEXPIRE key seconds [NX | XX | GT | LT] FIELDS numfields field [field ...], and likewise its three kin */
    private static Reply hexpire(Call call, Expiry expiry) {
        HashValue found = HashCommands.hash(call);
        long deadline = deadline(call, expiry);
        ExpiryCondition condition = call.constant(3, ExpiryCondition.class).orElse(null);
        List<byte[]> names =
                names(call, condition == null ? 3 : 4, "ERR Parameter `numFields` should be greater than 0");
        if (found != null) {
            found.allowDeadlines();
        }
        List<Long> outcomes = each(found, names, (hash, field) -> {
            if (condition != null && !condition.allows(hash.deadline(field), deadline)) {
                return REFUSED;
            }
            if (deadline <= call.now()) {
                hash.remove(field.key());
                return DELETED;
            }
            hash.expireAt(field, deadline);
            return DONE;
        });
        if (outcomes.contains(DELETED) || outcomes.contains(DONE)) {
            call.db().changed(call.arg(1), EventClass.HASH, deadline <= call.now() ? "hdel" : "hexpire");
        }
        return reply(outcomes);
    }

    /** HTTL key FIELDS numfields field [field ...], and likewise HPTTL, HEXPIRETIME and HPEXPIRETIME */
    private static Reply httl(Call call, Expiry expiry) {
        return reply(each(HashCommands.hash(call), names(call, 2, BAD_COUNT), (hash, field) -> {
            long deadline = hash.deadline(field);
            if (deadline == Entry.PERSISTENT) {
                return NO_DEADLINE;
            }
            return deadline <= call.now() ? NO_FIELD : expiry.showRoundedUp(deadline, call.now());
        }));
    }

    /** HPERSIST key FIELDS numfields field [field ...] */
    private static Reply hpersist(Call call) {
        List<Long> outcomes = each(
                HashCommands.hash(call),
                names(call, 2, BAD_COUNT),
                (hash, field) -> hash.persist(field.key()) ? DONE : NO_DEADLINE);
        if (outcomes.contains(DONE)) {
            call.db().changed(call.arg(1), EventClass.HASH, "hpersist");
        }
        return reply(outcomes);
    }

    private static long deadline(Call call, Expiry expiry) {
        if (call.integer(2) < 0) {
            throw new CommandException("ERR invalid expire time, must be >= 0");
        }
        long deadline = expiry.deadline(call, 2);
        if (deadline > HashValue.MAX_DEADLINE) {
            throw Expiry.invalid(call);
        }
        return deadline;
    }

    /** Reads {@code FIELDS numfields field [field ...]} from this index on. */
    private static List<byte[]> names(Call call, int index, String badCount) {
        if (!call.is(index, "FIELDS")) {
            throw new CommandException("ERR Mandatory argument FIELDS is missing or not at the right position");
        }
        List<byte[]> names = call.argsFrom(index + 2);
        if (call.integerBetween(index + 1, 1, Long.MAX_VALUE, badCount) != names.size()) {
            throw new CommandException("ERR The `numfields` parameter must match the number of arguments");
        }
        return names;
    }

    private static List<Long> each(
            @Nullable HashValue hash, List<byte[]> names, ToLongBiFunction<HashValue, Field> action) {
        List<Long> outcomes = new ArrayList<>(names.size());
        for (byte[] name : names) {
            Field field = hash == null ? null : hash.get(name);
            outcomes.add(hash == null || field == null ? NO_FIELD : action.applyAsLong(hash, field));
        }
        return outcomes;
    }

    private static Reply reply(List<Long> outcomes) {
        return new Reply.Array(outcomes.stream().<Reply>map(Reply::integer).toList());
    }
}
