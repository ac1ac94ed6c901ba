package dev.understudy.engine.internal.commands.hash;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.hash.FieldSyntax.Request;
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
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.ToLongBiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Setting, reading and removing the deadlines of a hash's fields, alone or along with their values. */
public final class FieldExpiryCommands {
    public static final List<Command> ROWS = Stream.of(
                    expiring("hexpire", Expiry.EX),
                    expiring("hpexpire", Expiry.PX),
                    expiring("hexpireat", Expiry.EXAT),
                    expiring("hpexpireat", Expiry.PXAT),
                    new Command("httl", -5, Keys.FIRST, call -> httl(call, Expiry.EX), READONLY, FAST),
                    new Command("hpttl", -5, Keys.FIRST, call -> httl(call, Expiry.PX), READONLY, FAST),
                    new Command("hexpiretime", -5, Keys.FIRST, call -> httl(call, Expiry.EXAT), READONLY, FAST),
                    new Command("hpexpiretime", -5, Keys.FIRST, call -> httl(call, Expiry.PXAT), READONLY, FAST),
                    new Command("hpersist", -5, Keys.FIRST, FieldExpiryCommands::hpersist, WRITE, FAST),
                    new Command("hgetdel", -5, Keys.FIRST, FieldExpiryCommands::hgetdel, WRITE, FAST)
                            .needs(Feature.HSETEX),
                    new Command("hgetex", -5, Keys.FIRST, FieldExpiryCommands::hgetex, WRITE, FAST)
                            .needs(Feature.HSETEX),
                    new Command("hsetex", -6, Keys.FIRST, FieldExpiryCommands::hsetex, WRITE, DENYOOM, FAST)
                            .needs(Feature.HSETEX))
            .map(row -> row.needs(Feature.FIELD_EXPIRY))
            .toList();

    private static final long NO_FIELD = -2;
    private static final long NO_DEADLINE = -1;
    private static final long REFUSED = 0;
    private static final long DONE = 1;
    private static final long DELETED = 2;

    private FieldExpiryCommands() {}

    private static Command expiring(String name, Expiry expiry) {
        return new Command(name, -6, Keys.FIRST, call -> hexpire(call, expiry), WRITE, FAST)
                .flaggedUnless(Feature.HEXPIRE_WHEN_FULL, DENYOOM);
    }

    /** HEXPIRE key seconds [NX | XX | GT | LT] FIELDS numfields field [field ...], and likewise its three kin */
    private static Reply hexpire(Call call, Expiry expiry) {
        Request request = FieldSyntax.of(call).hexpire(expiry);
        long deadline = request.deadline();
        prepare(call, request.hash());
        List<Long> outcomes = each(
                request,
                (hash, field) -> request.conditions().stream()
                                .allMatch(condition -> condition.allows(hash.deadline(field), deadline))
                        ? expire(call, hash, field, deadline)
                        : REFUSED);
        if (outcomes.contains(DELETED) || outcomes.contains(DONE)) {
            changed(call, expiryEvent(call, deadline));
        }
        return reply(outcomes);
    }

    /** HTTL key FIELDS numfields field [field ...], and likewise HPTTL, HEXPIRETIME and HPEXPIRETIME */
    private static Reply httl(Call call, Expiry expiry) {
        return reply(each(FieldSyntax.of(call).plain(), (hash, field) -> {
            long deadline = hash.deadline(field);
            if (deadline == Entry.PERSISTENT) {
                return NO_DEADLINE;
            }
            if (call.has(Feature.VALKEY_FIELD_EXPIRY)) {
                return expiry.show(deadline, call.now());
            }
            return deadline <= call.now() ? NO_FIELD : expiry.showRoundedUp(deadline, call.now());
        }));
    }

    /** HPERSIST key FIELDS numfields field [field ...] */
    private static Reply hpersist(Call call) {
        List<Long> outcomes =
                each(FieldSyntax.of(call).plain(), (hash, field) -> hash.persist(field.key()) ? DONE : NO_DEADLINE);
        if (outcomes.contains(DONE)) {
            changed(call, "hpersist");
        }
        return reply(outcomes);
    }

    /** HGETDEL key FIELDS numfields field [field ...] */
    private static Reply hgetdel(Call call) {
        return getAndChange(call, FieldSyntax.of(call).plain(), "hdel", (hash, field) -> hash.remove(field.key()));
    }

    /** HGETEX key [EX seconds | PX milliseconds | EXAT ... | PXAT ... | PERSIST] FIELDS numfields field [field ...] */
    private static Reply hgetex(Call call) {
        Request request = FieldSyntax.of(call).hgetex();
        long deadline = request.deadline();
        if (deadline == Entry.PERSISTENT) {
            boolean persists = request.options().lifetime().equals("PERSIST");
            return getAndChange(call, request, "hpersist", (hash, field) -> persists && hash.persist(field.key()));
        }
        prepare(call, request.hash());
        return getAndChange(
                call,
                request,
                expiryEvent(call, deadline),
                (hash, field) -> expire(call, hash, field, deadline) != REFUSED);
    }

    /** HSETEX key [NX | XX] [FNX | FXX] [EX seconds | ... | KEEPTTL] FIELDS numfields field value [field value ...] */
    private static Reply hsetex(Call call) {
        Request request = FieldSyntax.of(call).hsetex();
        if (!meetsConditions(request)) {
            return Reply.integer(0);
        }
        HashValue hash = HashCommands.writable(call, request.fields());
        long deadline = request.deadline();
        if (deadline != Entry.PERSISTENT) {
            prepare(call, hash);
        }
        for (int i = 0; i < request.fields().size(); i += 2) {
            byte[] name = request.fields().get(i);
            hash.put(name, request.fields().get(i + 1), call.config());
            if (deadline != Entry.PERSISTENT) {
                expire(call, hash, Objects.requireNonNull(hash.get(name)), deadline);
            } else if (!request.options().lifetime().equals("KEEPTTL")) {
                hash.persist(name);
            }
        }
        if (deadline == Entry.PERSISTENT) {
            changed(call, "hset");
        } else {
            call.db().announce(call.arg(1), EventClass.HASH, "hset");
            if (deadline <= call.now() && call.has(Feature.VALKEY_FIELD_EXPIRY)) {
                call.db().announce(call.arg(1), EventClass.HASH, "hexpire");
            }
            changed(call, expiryEvent(call, deadline));
        }
        return Reply.integer(1);
    }

    private static boolean meetsConditions(Request request) {
        HashValue hash = request.hash();
        for (int i = 0; i < request.fields().size(); i += 2) {
            boolean exists = hash != null && hash.get(request.fields().get(i)) != null;
            if (request.options().fieldCondition().equals(exists ? "FNX" : "FXX")) {
                return false;
            }
        }
        return request.options().allows(hash != null);
    }

    /** Answers with each field's value. The change says whether it made one. */
    private static Reply getAndChange(Call call, Request request, String event, BiPredicate<HashValue, Field> change) {
        HashValue hash = request.hash();
        List<Reply> values = new ArrayList<>(request.fields().size());
        boolean changed = false;
        for (byte[] name : request.fields()) {
            Field field = hash == null ? null : hash.get(name);
            values.add(Reply.bulk(field == null ? null : field.value()));
            changed |= hash != null && field != null && change.test(hash, field);
        }
        if (changed) {
            changed(call, event);
        }
        return new Reply.Array(values);
    }

    /** Redis changes the encoding before it knows whether any field will get a deadline. */
    private static void prepare(Call call, @Nullable HashValue hash) {
        if (hash != null && !call.has(Feature.VALKEY_FIELD_EXPIRY)) {
            hash.allowDeadlines();
        }
    }

    private static long expire(Call call, HashValue hash, Field field, long deadline) {
        if (deadline <= call.now()) {
            hash.remove(field.key());
            return DELETED;
        }
        if (call.has(Feature.VALKEY_FIELD_EXPIRY)) {
            hash.expand();
        }
        hash.expireAt(field, deadline);
        return DONE;
    }

    private static String expiryEvent(Call call, long deadline) {
        if (deadline > call.now()) {
            return "hexpire";
        }
        return call.has(Feature.VALKEY_FIELD_EXPIRY) ? "hexpired" : "hdel";
    }

    private static void changed(Call call, String event) {
        call.db().changed(call.arg(1), EventClass.HASH, event);
    }

    private static List<Long> each(Request request, ToLongBiFunction<HashValue, Field> action) {
        HashValue hash = request.hash();
        List<Long> outcomes = new ArrayList<>(request.fields().size());
        for (byte[] name : request.fields()) {
            Field field = hash == null ? null : hash.get(name);
            outcomes.add(hash == null || field == null ? NO_FIELD : action.applyAsLong(hash, field));
        }
        return outcomes;
    }

    private static Reply reply(List<Long> outcomes) {
        return new Reply.Array(outcomes.stream().<Reply>map(Reply::integer).toList());
    }
}
