package dev.understudy.engine.internal.commands.connection;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Tracker;
import dev.understudy.engine.internal.core.Tracker.Mode;
import dev.understudy.engine.internal.core.Tracking;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The subcommands of CLIENT for client-side caching. */
public final class TrackingCommands {
    public static final List<Command> ROWS = List.of(
            new Command("client|tracking", -3, Keys.NONE, TrackingCommands::tracking, ClientCommands.OWN),
            ClientCommands.setup("client|caching", 3, TrackingCommands::caching),
            ClientCommands.setup("client|getredir", 2, call -> Reply.integer(redirect(call))),
            new Command("client|trackinginfo", 2, Keys.NONE, TrackingCommands::trackinginfo, ClientCommands.OWN));

    private TrackingCommands() {}

    /** CLIENT TRACKING ON | OFF [REDIRECT id] [PREFIX prefix ...] [BCAST] [OPTIN] [OPTOUT] [NOLOOP] */
    private static Reply tracking(Call call) {
        Set<Mode> modes = EnumSet.noneOf(Mode.class);
        List<byte[]> prefixes = new ArrayList<>();
        long redirect = 0;
        boolean noLoop = false;
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "BCAST", "OPTIN", "OPTOUT" -> modes.add(Mode.valueOf(call.keyword(i)));
                case "NOLOOP" -> noLoop = true;
                case "PREFIX" -> prefixes.add(call.arg(call.valueAfter(i++)));
                case "REDIRECT" -> redirect = redirectTarget(call, call.valueAfter(i++), redirect);
                default -> throw CommandException.syntax();
            }
        }
        switch (call.keyword(2)) {
            case "ON" -> start(call, new Tracker(mode(call, modes, prefixes), redirect, noLoop), prefixes);
            case "OFF" -> call.server().tracking().stop(call.client());
            default -> throw CommandException.syntax();
        }
        return Reply.OK;
    }

    /** CLIENT CACHING YES | NO */
    private static Reply caching(Call call) {
        Tracker tracker = call.client().tracker();
        if (tracker == null) {
            throw new CommandException("ERR CLIENT CACHING can be called only when the client is in tracking mode with"
                    + " OPTIN or OPTOUT mode enabled");
        }
        Mode needed = call.either(2, "YES", "NO") ? Mode.OPTIN : Mode.OPTOUT;
        if (tracker.mode() != needed) {
            throw new CommandException("ERR CLIENT CACHING " + call.keyword(2)
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        tracker.setCachingGiven(true);
        return Reply.OK;
    }

    /** CLIENT TRACKINGINFO */
    private static Reply trackinginfo(Call call) {
        Tracker tracker = call.client().tracker();
        List<String> flags = tracker == null ? List.of("off") : flags(tracker);
        return new MapBuilder()
                .put("flags", new Reply.Set(flags.stream().map(Reply::bulk).toList()))
                .put("redirect", redirect(call))
                .put("prefixes", Reply.bulks(call.server().tracking().prefixesOf(call.client())))
                .toMap();
    }

    private static List<String> flags(Tracker tracker) {
        List<String> flags = new ArrayList<>(List.of("on"));
        if (tracker.mode() != Mode.DEFAULT) {
            flags.add(tracker.mode().name().toLowerCase(Locale.ROOT));
        }
        if (tracker.isCachingGiven()) {
            flags.add(tracker.mode() == Mode.OPTIN ? "caching-yes" : "caching-no");
        }
        if (tracker.isNoLoop()) {
            flags.add("noloop");
        }
        if (tracker.isRedirectBroken()) {
            flags.add("broken_redirect");
        }
        return flags;
    }

    private static long redirect(Call call) {
        Tracker tracker = call.client().tracker();
        return tracker == null ? -1 : tracker.redirect();
    }

    private static long redirectTarget(Call call, int index, long earlier) {
        if (earlier != 0) {
            throw new CommandException("ERR A client can only redirect to a single other client");
        }
        if (call.server().client(call.integer(index)) == null) {
            throw new CommandException("ERR The client ID you want redirect to does not exist");
        }
        return call.integer(index);
    }

    private static Mode mode(Call call, Set<Mode> asked, List<byte[]> prefixes) {
        Tracker current = call.client().tracker();
        boolean broadcast = asked.contains(Mode.BCAST);
        if (!broadcast && !prefixes.isEmpty()) {
            throw new CommandException("ERR PREFIX option requires BCAST mode to be enabled");
        }
        if (current != null && broadcast != (current.mode() == Mode.BCAST)) {
            throw cannotSwitch("BCAST mode on/off");
        }
        if (asked.size() > 1) {
            throw new CommandException(
                    broadcast
                            ? "ERR OPTIN and OPTOUT are not compatible with BCAST"
                            : "ERR You can't specify both OPTIN mode and OPTOUT mode");
        }
        Mode mode = asked.isEmpty() ? Mode.DEFAULT : asked.iterator().next();
        if (current != null && mode != current.mode() && mode != Mode.DEFAULT && current.mode() != Mode.DEFAULT) {
            throw cannotSwitch("OPTIN/OPTOUT mode");
        }
        return mode;
    }

    private static void start(Call call, Tracker tracker, List<byte[]> prefixes) {
        List<byte[]> existing = call.server().tracking().prefixesOf(call.client());
        for (int i = 0; i < prefixes.size(); i++) {
            checkApart(prefixes.get(i), existing, "an existing");
            checkApart(prefixes.get(i), prefixes.subList(i + 1, prefixes.size()), "another provided");
        }
        boolean allKeys = tracker.mode() == Mode.BCAST && prefixes.isEmpty();
        call.server().tracking().start(call.client(), tracker, allKeys ? List.of(new byte[0]) : prefixes);
    }

    private static void checkApart(byte[] prefix, List<byte[]> others, String which) {
        for (byte[] other : others) {
            if (Tracking.startsWith(prefix, other) || Tracking.startsWith(other, prefix)) {
                throw new CommandException("ERR Prefix '" + Ascii.text(prefix) + "' overlaps with " + which
                        + " prefix '" + Ascii.text(other) + "'. Prefixes for a single client must not overlap.");
            }
        }
    }

    private static CommandException cannotSwitch(String what) {
        return new CommandException("ERR You can't switch " + what
                + " before disabling tracking for this client, and then re-enabling it with a different mode.");
    }
}
