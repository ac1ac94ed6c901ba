package dev.understudy.engine.internal.commands;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Keyspace;

/** Reads the number of a database. */
public final class DatabaseIndex {
    private DatabaseIndex() {}

    public static Database at(Call call, int argument) {
        return resolve(call, call.int32(argument));
    }

    public static Database resolve(Call call, long index) {
        if (index < 0 || index >= Keyspace.DATABASES) {
            throw new CommandException("ERR DB index is out of range");
        }
        return call.server().keyspace().database((int) index);
    }
}
