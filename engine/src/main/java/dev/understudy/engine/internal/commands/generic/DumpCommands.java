package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.DANGEROUS;
import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.Value;
import dev.understudy.engine.internal.rdb.RdbReader;
import dev.understudy.engine.internal.rdb.ValueReader;
import dev.understudy.engine.internal.rdb.ValueWriter;
import dev.understudy.resp.Reply;
import java.util.List;

/** Carrying a value from one server to another, in payloads that real Redis reads and writes too. */
public final class DumpCommands {
    public static final List<Command> ROWS = List.of(
            new Command("dump", 2, Keys.FIRST, DumpCommands::dump, READONLY),
            new Command("restore", -4, Keys.FIRST, DumpCommands::restore, WRITE, DENYOOM, DANGEROUS));

    private static final int MAX_FREQUENCY = 255;

    private record Options(boolean replace, boolean absolute, long idleSeconds) {}

    private DumpCommands() {}

    /** DUMP key */
    private static Reply dump(Call call) {
        Entry entry = call.db().find(call.arg(1));
        return entry == null ? Reply.Nil.BULK : Reply.bulk(ValueWriter.payloadOf(entry.value(), call.config()));
    }

    /** RESTORE key ttl serialized-value [REPLACE] [ABSTTL] [IDLETIME seconds] [FREQ frequency] */
    private static Reply restore(Call call) {
        Options options = options(call);
        Database db = call.db();
        byte[] key = call.arg(1);
        if (!options.replace && db.find(key) != null) {
            throw new CommandException("BUSYKEY Target key name already exists.");
        }
        long ttl = call.integerInRange(2, 0, Long.MAX_VALUE, "ERR Invalid TTL value, must be >= 0");
        Value value = value(call);
        long deadline = options.absolute ? ttl : call.now() + ttl; // An overflow lands in the past, as in Redis.
        if (ttl != 0 && deadline <= call.now()) {
            db.delete(key);
        } else {
            db.putAnew(key, value, ttl == 0 ? Entry.PERSISTENT : deadline)
                    .setIdleSeconds(call.now(), options.idleSeconds);
            db.changed(key, EventClass.GENERIC, "restore");
        }
        return Reply.OK;
    }

    /** FREQ counts only under an LFU policy. The engine has none, so like Redis without one it only checks it. */
    private static Options options(Call call) {
        boolean replace = false;
        boolean absolute = false;
        long idle = -1;
        long frequency = -1;
        for (int i = 4; i < call.count(); i++) {
            if (call.is(i, "REPLACE")) {
                replace = true;
            } else if (call.is(i, "ABSTTL")) {
                absolute = true;
            } else if (call.is(i, "IDLETIME") && frequency < 0) {
                idle = call.integerInRange(
                        call.valueAfter(i++), 0, Long.MAX_VALUE, "ERR Invalid IDLETIME value, must be >= 0");
            } else if (call.is(i, "FREQ") && idle < 0) {
                frequency = call.integerInRange(
                        call.valueAfter(i++), 0, MAX_FREQUENCY, "ERR Invalid FREQ value, must be >= 0 and <= 255");
            } else {
                throw CommandException.syntax();
            }
        }
        return new Options(replace, absolute, Math.max(0, idle));
    }

    private static Value value(Call call) {
        RdbReader payload = RdbReader.open(call.arg(3), call.config());
        try {
            return ValueReader.read(payload, call.config());
        } catch (MalformedException e) {
            throw new CommandException("ERR Bad data format");
        }
    }
}
