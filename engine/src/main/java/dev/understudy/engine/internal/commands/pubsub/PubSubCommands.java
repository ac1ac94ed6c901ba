package dev.understudy.engine.internal.commands.pubsub;

import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.MAY_REPLICATE;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.PUBSUB;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.PubSub;
import dev.understudy.engine.internal.core.PubSub.Kind;
import dev.understudy.engine.internal.data.Bytes;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Glob;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Subscribing to channels, patterns and shard channels, and publishing on them. */
public final class PubSubCommands {
    private static final Flag[] SUBSCRIBING = {PUBSUB, NOSCRIPT, LOADING, STALE};
    private static final Flag[] PUBLISHING = {PUBSUB, LOADING, STALE, FAST, MAY_REPLICATE};
    private static final Flag[] ASKING = {PUBSUB, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            new Command("subscribe", -2, Keys.NONE, call -> subscribe(call, Kind.CHANNEL), SUBSCRIBING),
            new Command("psubscribe", -2, Keys.NONE, call -> subscribe(call, Kind.PATTERN), SUBSCRIBING),
            new Command("ssubscribe", -2, Keys.ALL, call -> subscribe(call, Kind.SHARD), SUBSCRIBING),
            new Command("unsubscribe", -1, Keys.NONE, call -> unsubscribe(call, Kind.CHANNEL), SUBSCRIBING),
            new Command("punsubscribe", -1, Keys.NONE, call -> unsubscribe(call, Kind.PATTERN), SUBSCRIBING),
            new Command("sunsubscribe", -1, Keys.ALL, call -> unsubscribe(call, Kind.SHARD), SUBSCRIBING),
            new Command("publish", 3, Keys.NONE, call -> publish(call, Kind.CHANNEL), PUBLISHING),
            new Command("spublish", 3, Keys.FIRST, call -> publish(call, Kind.SHARD), PUBLISHING),
            new Command("pubsub|channels", -2, Keys.NONE, call -> channels(call, Kind.CHANNEL), ASKING),
            new Command("pubsub|shardchannels", -2, Keys.NONE, call -> channels(call, Kind.SHARD), ASKING),
            new Command("pubsub|numsub", -2, Keys.NONE, call -> numsub(call, Kind.CHANNEL), ASKING),
            new Command("pubsub|shardnumsub", -2, Keys.NONE, call -> numsub(call, Kind.SHARD), ASKING),
            new Command("pubsub|numpat", 2, Keys.NONE, PubSubCommands::numpat, ASKING),
            Help.row("pubsub"));

    private PubSubCommands() {}

    /** SUBSCRIBE channel [channel ...] */
    private static Reply subscribe(Call call, Kind kind) {
        if (kind == Kind.SHARD && !call.canBlock()) {
            // Inside MULTI Redis makes an exception for the two older commands only.
            throw new CommandException("ERR SSUBSCRIBE isn't allowed for a DENY BLOCKING client");
        }
        List<Reply> confirmations = new ArrayList<>();
        for (byte[] name : call.argsFrom(1)) {
            call.server().pubSub().subscribe(call.client(), kind, name);
            confirmations.add(confirmation(call, kind, "subscribe", name));
        }
        return all(call, confirmations);
    }

    /** UNSUBSCRIBE [channel ...] */
    private static Reply unsubscribe(Call call, Kind kind) {
        if (!call.client().isSubscriber() && call.has(Feature.UNSUBSCRIBE_NEEDS_SUBSCRIPTION)) {
            throw new CommandException("NOSUB '" + call.command().name() + "' command executed not in subscribed mode");
        }
        PubSub pubSub = call.server().pubSub();
        List<Reply> confirmations = new ArrayList<>();
        for (byte[] name : call.count() > 1 ? call.argsFrom(1) : pubSub.subscriptions(call.client(), kind)) {
            pubSub.unsubscribe(call.client(), kind, name);
            confirmations.add(confirmation(call, kind, "unsubscribe", name));
        }
        return confirmations.isEmpty() ? confirmation(call, kind, "unsubscribe", null) : all(call, confirmations);
    }

    /** PUBLISH channel message */
    private static Reply publish(Call call, Kind kind) {
        return Reply.integer(call.server().pubSub().publish(kind, call.arg(1), call.arg(2)));
    }

    /** PUBSUB CHANNELS [pattern] */
    private static Reply channels(Call call, Kind kind) {
        call.limitSubcommand(3);
        return Reply.bulks(call.server().pubSub().active(kind).stream()
                .map(Bytes::array)
                .filter(channel -> call.count() == 2 || Glob.matches(call.arg(2), channel))
                .toList());
    }

    /** PUBSUB NUMSUB [channel ...] */
    private static Reply numsub(Call call, Kind kind) {
        List<Reply> counts = new ArrayList<>();
        for (byte[] channel : call.argsFrom(2)) {
            counts.add(Reply.bulk(channel));
            counts.add(Reply.integer(call.server().pubSub().subscribers(kind, channel)));
        }
        return new Reply.Array(counts);
    }

    /** PUBSUB NUMPAT */
    private static Reply numpat(Call call) {
        return Reply.integer(call.server().pubSub().active(Kind.PATTERN).size());
    }

    /** Channels and patterns are counted together, and shard channels apart. */
    private static Reply confirmation(Call call, Kind kind, String verb, byte @Nullable [] name) {
        PubSub pubSub = call.server().pubSub();
        int count = kind == Kind.SHARD
                ? pubSub.count(call.client(), kind)
                : pubSub.count(call.client(), Kind.CHANNEL) + pubSub.count(call.client(), Kind.PATTERN);
        return new Reply.Push(List.of(kind.word(verb), Reply.bulk(name), Reply.integer(count)));
    }

    /** These commands answer once for each name. */
    private static Reply all(Call call, List<Reply> confirmations) {
        confirmations.subList(1, confirmations.size()).forEach(call.client()::pushAfterReply);
        return confirmations.get(0);
    }
}
