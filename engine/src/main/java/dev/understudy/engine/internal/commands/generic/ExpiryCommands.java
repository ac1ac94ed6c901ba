package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.ExpiryCondition;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.Set;

/** Setting, reading and removing deadlines. */
public final class ExpiryCommands {
    public static final List<Command> ROWS = List.of(
            new Command("expire", -3, Keys.FIRST, call -> expire(call, Expiry.EX), WRITE, FAST),
            new Command("pexpire", -3, Keys.FIRST, call -> expire(call, Expiry.PX), WRITE, FAST),
            new Command("expireat", -3, Keys.FIRST, call -> expire(call, Expiry.EXAT), WRITE, FAST),
            new Command("pexpireat", -3, Keys.FIRST, call -> expire(call, Expiry.PXAT), WRITE, FAST),
            new Command("ttl", 2, Keys.FIRST, call -> ttl(call, Expiry.EX), READONLY, FAST),
            new Command("pttl", 2, Keys.FIRST, call -> ttl(call, Expiry.PX), READONLY, FAST),
            new Command("expiretime", 2, Keys.FIRST, call -> ttl(call, Expiry.EXAT), READONLY, FAST),
            new Command("pexpiretime", 2, Keys.FIRST, call -> ttl(call, Expiry.PXAT), READONLY, FAST),
            new Command("persist", 2, Keys.FIRST, ExpiryCommands::persist, WRITE, FAST));

    private ExpiryCommands() {}

    /** EXPIRE key seconds [NX | XX | GT | LT], and likewise PEXPIRE, EXPIREAT and PEXPIREAT */
    private static Reply expire(Call call, Expiry expiry) {
        Set<ExpiryCondition> conditions = ExpiryCondition.parse(call, call.count());
        long deadline = expiry.deadline(call, 2);
        Entry entry = call.db().find(call.arg(1));
        if (entry == null || !conditions.stream().allMatch(condition -> condition.allows(entry.deadline(), deadline))) {
            return Reply.integer(0);
        }
        Expiry.apply(call, entry, deadline);
        return Reply.integer(1);
    }

    /** TTL key, and likewise PTTL, EXPIRETIME and PEXPIRETIME */
    private static Reply ttl(Call call, Expiry expiry) {
        Entry entry = call.db().inspect(call.arg(1));
        if (entry == null) {
            return Reply.integer(-2);
        }
        return Reply.integer(entry.deadline() == Entry.PERSISTENT ? -1 : expiry.show(entry.deadline(), call.now()));
    }

    /** PERSIST key */
    private static Reply persist(Call call) {
        Entry entry = call.db().find(call.arg(1));
        return Reply.integer(entry != null && Expiry.persist(call, entry));
    }
}
