package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.commands.Scan;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;

/** Finding out which keys there are. */
public final class KeyListingCommands {
    public static final List<Command> ROWS = List.of(
            new Command("keys", 2, Keys.NONE, KeyListingCommands::keys, READONLY, DANGEROUS),
            new Command("scan", -2, Keys.NONE, KeyListingCommands::scan, READONLY),
            new Command("randomkey", 1, Keys.NONE, KeyListingCommands::randomkey, READONLY));

    private KeyListingCommands() {}

    /** KEYS pattern */
    private static Reply keys(Call call) {
        List<byte[]> keys = new ArrayList<>();
        for (Entry entry : call.db().entries()) {
            if (!entry.isExpired(call.now()) && Scan.matches(call.arg(1), entry.key())) {
                keys.add(entry.key());
            }
        }
        return Reply.bulks(keys);
    }

    /** SCAN cursor [MATCH pattern] [COUNT count] [TYPE type] */
    private static Reply scan(Call call) {
        long cursor = Scan.cursor(call, 1);
        Scan scan = Scan.options(call, 2);
        List<byte[]> keys = new ArrayList<>();
        long next = call.db().entries().scan(cursor, scan.count(), entry -> {
            if (scan.matches(entry.key())
                    && (scan.type() == null
                            || scan.type().equals(entry.value().type().label()))) {
                keys.add(entry.key());
            }
        });
        keys.removeIf(key -> call.db().peek(key) == null);
        return Scan.reply(next, keys);
    }

    /** RANDOMKEY */
    private static Reply randomkey(Call call) {
        Database db = call.db();
        while (db.size() > 0) {
            byte[] key = db.entries().random(call.server().random()).key();
            if (db.peek(key) != null) {
                return Reply.bulk(key);
            }
        }
        return Reply.Nil.BULK;
    }
}
