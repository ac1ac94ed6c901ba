package dev.understudy.engine.internal.table;

import dev.understudy.engine.internal.commands.bitmap.BitFieldCommands;
import dev.understudy.engine.internal.commands.bitmap.BitmapCommands;
import dev.understudy.engine.internal.commands.connection.ClientAdminCommands;
import dev.understudy.engine.internal.commands.connection.ClientCommands;
import dev.understudy.engine.internal.commands.connection.ConnectionCommands;
import dev.understudy.engine.internal.commands.connection.TrackingCommands;
import dev.understudy.engine.internal.commands.generic.DumpCommands;
import dev.understudy.engine.internal.commands.generic.ExpiryCommands;
import dev.understudy.engine.internal.commands.generic.KeyCommands;
import dev.understudy.engine.internal.commands.generic.KeyListingCommands;
import dev.understudy.engine.internal.commands.generic.ObjectCommands;
import dev.understudy.engine.internal.commands.generic.SortCommands;
import dev.understudy.engine.internal.commands.geo.GeoCommands;
import dev.understudy.engine.internal.commands.geo.GeoSearchCommands;
import dev.understudy.engine.internal.commands.hash.FieldExpiryCommands;
import dev.understudy.engine.internal.commands.hash.HashCommands;
import dev.understudy.engine.internal.commands.hyperloglog.HyperLogLogCommands;
import dev.understudy.engine.internal.commands.list.ListCommands;
import dev.understudy.engine.internal.commands.list.ListPopCommands;
import dev.understudy.engine.internal.commands.pubsub.PubSubCommands;
import dev.understudy.engine.internal.commands.scripting.EvalCommands;
import dev.understudy.engine.internal.commands.scripting.FunctionCommands;
import dev.understudy.engine.internal.commands.server.AclCommands;
import dev.understudy.engine.internal.commands.server.CommandCommands;
import dev.understudy.engine.internal.commands.server.ConfigCommands;
import dev.understudy.engine.internal.commands.server.DatabaseCommands;
import dev.understudy.engine.internal.commands.server.InfoCommand;
import dev.understudy.engine.internal.commands.server.ServerCommands;
import dev.understudy.engine.internal.commands.server.SlowLogCommands;
import dev.understudy.engine.internal.commands.set.SetAlgebraCommands;
import dev.understudy.engine.internal.commands.set.SetCommands;
import dev.understudy.engine.internal.commands.sortedset.AddCommands;
import dev.understudy.engine.internal.commands.sortedset.PopCommands;
import dev.understudy.engine.internal.commands.sortedset.RangeCommands;
import dev.understudy.engine.internal.commands.sortedset.SortedSetAlgebraCommands;
import dev.understudy.engine.internal.commands.sortedset.SortedSetCommands;
import dev.understudy.engine.internal.commands.stream.ClaimCommands;
import dev.understudy.engine.internal.commands.stream.GroupCommands;
import dev.understudy.engine.internal.commands.stream.PendingCommands;
import dev.understudy.engine.internal.commands.stream.StreamCommands;
import dev.understudy.engine.internal.commands.stream.StreamDeleteCommands;
import dev.understudy.engine.internal.commands.stream.StreamInfoCommands;
import dev.understudy.engine.internal.commands.stream.StreamReadCommands;
import dev.understudy.engine.internal.commands.string.CounterCommands;
import dev.understudy.engine.internal.commands.string.LcsCommand;
import dev.understudy.engine.internal.commands.string.StringCommands;
import dev.understudy.engine.internal.commands.transactions.TransactionCommands;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.core.CommandTable;
import dev.understudy.engine.internal.core.Family;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The engine's command table. A new class of commands is added here. */
public final class Families {
    private static final List<Family> ALL = List.of(
            Family.of("bitmap", BitmapCommands.ROWS, BitFieldCommands.ROWS),
            Family.of("string", StringCommands.ROWS, CounterCommands.ROWS, LcsCommand.ROWS),
            Family.of(
                    "generic",
                    KeyCommands.ROWS,
                    ExpiryCommands.ROWS,
                    KeyListingCommands.ROWS,
                    DumpCommands.ROWS,
                    ObjectCommands.ROWS,
                    SortCommands.ROWS),
            Family.of("list", ListCommands.ROWS, ListPopCommands.ROWS),
            Family.of("hash", HashCommands.ROWS, FieldExpiryCommands.ROWS),
            Family.of("set", SetCommands.ROWS, SetAlgebraCommands.ROWS),
            Family.of(
                    "sorted-set",
                    SortedSetCommands.ROWS,
                    AddCommands.ROWS,
                    RangeCommands.ROWS,
                    PopCommands.ROWS,
                    SortedSetAlgebraCommands.ROWS),
            Family.of("geo", GeoCommands.ROWS, GeoSearchCommands.ROWS),
            Family.of(
                    "stream",
                    StreamCommands.ROWS,
                    StreamDeleteCommands.ROWS,
                    StreamReadCommands.ROWS,
                    GroupCommands.ROWS,
                    PendingCommands.ROWS,
                    ClaimCommands.ROWS,
                    StreamInfoCommands.ROWS),
            Family.of("hyperloglog", HyperLogLogCommands.ROWS),
            Family.of("scripting", EvalCommands.ROWS, FunctionCommands.ROWS),
            Family.of("transactions", TransactionCommands.ROWS),
            Family.of("pubsub", PubSubCommands.ROWS),
            Family.of(
                    "connection",
                    ConnectionCommands.ROWS,
                    ClientCommands.ROWS,
                    ClientAdminCommands.ROWS,
                    TrackingCommands.ROWS),
            Family.of(
                    "server",
                    DatabaseCommands.ROWS,
                    ServerCommands.ROWS,
                    InfoCommand.ROWS,
                    ConfigCommands.ROWS,
                    AclCommands.ROWS,
                    SlowLogCommands.ROWS,
                    CommandCommands.ROWS));

    private static final Map<DialectSpec, CommandTable> TABLES = new ConcurrentHashMap<>();

    private Families() {}

    public static CommandTable table(DialectSpec dialect) {
        return TABLES.computeIfAbsent(
                dialect, unused -> new CommandTable(dialect, ALL, UnsupportedCommands.errors(dialect)));
    }
}
