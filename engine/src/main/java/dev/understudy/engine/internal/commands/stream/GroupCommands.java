package dev.understudy.engine.internal.commands.stream;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.stream.ConsumerGroup;
import dev.understudy.engine.internal.data.stream.StreamId;
import dev.understudy.engine.internal.data.stream.StreamLog;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.resp.Reply;
import java.util.List;

/** XGROUP: making, moving and removing consumer groups and their consumers. */
public final class GroupCommands {
    public static final List<Command> ROWS = List.of(
            new Command("xgroup|create", -5, Keys.SECOND, GroupCommands::create, WRITE, DENYOOM),
            new Command("xgroup|setid", -5, Keys.SECOND, GroupCommands::setid, WRITE),
            new Command("xgroup|destroy", 4, Keys.SECOND, GroupCommands::destroy, WRITE),
            new Command("xgroup|createconsumer", 5, Keys.SECOND, GroupCommands::createconsumer, WRITE, DENYOOM),
            new Command("xgroup|delconsumer", 5, Keys.SECOND, GroupCommands::delconsumer, WRITE),
            Help.row("xgroup"));

    private record Options(boolean makeStream, long entriesRead) {
        long entriesRead(Call call, StreamLog stream) {
            return call.has(Feature.ENTRIES_READ_CAPPED) ? Math.min(entriesRead, stream.entriesAdded()) : entriesRead;
        }
    }

    private GroupCommands() {}

    /** XGROUP CREATE key group id | $ [MKSTREAM] [ENTRIESREAD entries-read] */
    private static Reply create(Call call) {
        Options options = options(call, true);
        StreamLog stream = options.makeStream ? Streams.find(call, call.arg(2)) : stream(call);
        call.limitSubcommand(8);
        StreamId last = stream == null ? StreamId.MIN : stream.lastId();
        StreamId place = call.is(4, "$") ? last : Ids.exact(call, 4);
        if (stream == null) {
            stream = Streams.create(call, call.arg(2));
            call.db().changed(call.arg(2));
        } else if (stream.group(call.arg(3)) != null) {
            throw new CommandException("BUSYGROUP Consumer Group name already exists");
        }
        stream.addGroup(call.arg(3), place, options.entriesRead(call, stream));
        changed(call, "xgroup-create");
        return Reply.OK;
    }

    /** XGROUP SETID key group id | $ [ENTRIESREAD entries-read] */
    private static Reply setid(Call call) {
        Options options = options(call, false);
        StreamLog stream = stream(call);
        ConsumerGroup group = Streams.subcommandGroup(call, stream);
        call.limitSubcommand(7);
        group.moveTo(call.is(4, "$") ? stream.lastId() : Ids.orExtreme(call, 4), options.entriesRead(call, stream));
        changed(call, "xgroup-setid");
        return Reply.OK;
    }

    /** XGROUP DESTROY key group */
    private static Reply destroy(Call call) {
        boolean destroyed = stream(call).removeGroup(call.arg(3));
        if (destroyed) {
            changed(call, "xgroup-destroy");
            call.server().blocking().signal(call.db(), call.arg(2));
        }
        return Reply.integer(destroyed);
    }

    /** XGROUP CREATECONSUMER key group consumer */
    private static Reply createconsumer(Call call) {
        ConsumerGroup group = Streams.subcommandGroup(call, stream(call));
        boolean isNew = group.consumer(call.arg(4)) == null;
        if (isNew) {
            group.addConsumer(call.arg(4), call.now());
            changed(call, "xgroup-createconsumer");
        }
        return Reply.integer(isNew);
    }

    /** XGROUP DELCONSUMER key group consumer */
    private static Reply delconsumer(Call call) {
        ConsumerGroup group = Streams.subcommandGroup(call, stream(call));
        ConsumerGroup.Consumer consumer = group.consumer(call.arg(4));
        if (consumer == null) {
            return Reply.integer(0);
        }
        int pending = consumer.pending().size();
        group.removeConsumer(consumer);
        changed(call, "xgroup-delconsumer");
        return Reply.integer(pending);
    }

    private static Options options(Call call, boolean mayMakeStream) {
        boolean makeStream = false;
        long entriesRead = StreamLog.UNKNOWN;
        for (int i = 5; i < call.count(); i++) {
            if (mayMakeStream && call.is(i, "MKSTREAM")) {
                makeStream = true;
            } else if (call.is(i, "ENTRIESREAD") && i + 1 < call.count()) {
                entriesRead = call.integerInRange(
                        ++i, StreamLog.UNKNOWN, Long.MAX_VALUE, "ERR value for ENTRIESREAD must be positive or -1");
            } else {
                throw call.subcommandSyntaxError();
            }
        }
        return new Options(makeStream, entriesRead);
    }

    private static StreamLog stream(Call call) {
        StreamLog stream = Streams.find(call, call.arg(2));
        if (stream == null) {
            throw new CommandException("ERR The XGROUP subcommand requires the key to exist. Note that for CREATE you"
                    + " may want to use the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    private static void changed(Call call, String event) {
        call.db().changedQuietly(call.arg(2));
        call.db().announce(call.arg(2), EventClass.STREAM, event);
    }
}
