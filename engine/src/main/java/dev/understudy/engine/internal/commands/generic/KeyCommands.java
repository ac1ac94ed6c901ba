package dev.understudy.engine.internal.commands.generic;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.DatabaseIndex;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.resp.Reply;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/** Deleting, testing, renaming, moving and copying keys. */
public final class KeyCommands {
    public static final List<Command> ROWS = List.of(
            new Command("del", -2, Keys.ALL, KeyCommands::del, WRITE),
            new Command("unlink", -2, Keys.ALL, KeyCommands::del, WRITE, FAST),
            new Command("exists", -2, Keys.ALL, KeyCommands::exists, READONLY, FAST),
            new Command("touch", -2, Keys.ALL, KeyCommands::touch, READONLY, FAST),
            new Command("type", 2, Keys.FIRST, KeyCommands::type, READONLY, FAST),
            new Command("rename", 3, Keys.FIRST_TWO, KeyCommands::rename, WRITE),
            new Command("renamenx", 3, Keys.FIRST_TWO, KeyCommands::renamenx, WRITE, FAST),
            new Command("move", 3, Keys.FIRST, KeyCommands::move, WRITE, FAST),
            new Command("copy", -3, Keys.FIRST_TWO, KeyCommands::copy, WRITE, DENYOOM));

    private static final String SAME_OBJECT = "ERR source and destination objects are the same";

    private KeyCommands() {}

    /** DEL key [key ...] */
    private static Reply del(Call call) {
        return countKeys(call, call.db()::delete);
    }

    /** EXISTS key [key ...] */
    private static Reply exists(Call call) {
        return countKeys(call, key -> call.db().inspect(key) != null);
    }

    /** TOUCH key [key ...] */
    private static Reply touch(Call call) {
        return countKeys(call, key -> call.db().find(key) != null);
    }

    /** TYPE key */
    private static Reply type(Call call) {
        Entry entry = call.db().inspect(call.arg(1));
        return new Reply.Status(entry == null ? "none" : entry.value().type().label());
    }

    /** RENAME key newkey */
    private static Reply rename(Call call) {
        Entry source = existing(call);
        if (!Arrays.equals(call.arg(1), call.arg(2))) {
            transfer(call.db(), source, call.db(), call.arg(2), "rename");
        }
        return Reply.OK;
    }

    /** RENAMENX key newkey */
    private static Reply renamenx(Call call) {
        Entry source = existing(call);
        boolean vacant = call.db().find(call.arg(2)) == null;
        if (vacant) {
            transfer(call.db(), source, call.db(), call.arg(2), "rename");
        }
        return Reply.integer(vacant);
    }

    /** MOVE key db */
    private static Reply move(Call call) {
        Database target = DatabaseIndex.at(call, 2);
        if (target == call.db()) {
            throw new CommandException(SAME_OBJECT);
        }
        Entry source = call.db().find(call.arg(1));
        if (source == null || target.find(call.arg(1)) != null) {
            return Reply.integer(0);
        }
        transfer(call.db(), source, target, call.arg(1), "move");
        return Reply.integer(1);
    }

    /** COPY source destination [DB db] [REPLACE] */
    private static Reply copy(Call call) {
        Database target = call.db();
        boolean replace = false;
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "REPLACE" -> replace = true;
                case "DB" -> target = DatabaseIndex.at(call, call.valueAfter(i++));
                default -> throw CommandException.syntax();
            }
        }
        if (target == call.db() && Arrays.equals(call.arg(1), call.arg(2))) {
            throw new CommandException(SAME_OBJECT);
        }
        Entry source = call.db().find(call.arg(1));
        if (source == null || (!replace && target.find(call.arg(2)) != null)) {
            return Reply.integer(0);
        }
        target.putAnew(call.arg(2), source.value().copy(), source.deadline());
        target.changed(call.arg(2), EventClass.GENERIC, "copy_to");
        return Reply.integer(1);
    }

    private static Reply countKeys(Call call, Predicate<byte[]> counts) {
        int count = 0;
        for (byte[] key : call.argsFrom(1)) {
            count += counts.test(key) ? 1 : 0;
        }
        return Reply.integer(count);
    }

    private static Entry existing(Call call) {
        Entry entry = call.db().find(call.arg(1));
        if (entry == null) {
            throw CommandException.noSuchKey();
        }
        return entry;
    }

    private static void transfer(Database from, Entry source, Database to, byte[] key, String event) {
        long deadline = source.deadline();
        from.remove(source);
        to.putAnew(key, source.value(), deadline);
        from.changed(source.key(), EventClass.GENERIC, event + "_from");
        to.changed(key, EventClass.GENERIC, event + "_to");
    }
}
