package dev.understudy.engine.internal.commands.connection;

import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.ClientListing;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import java.util.List;

/** The subcommands of CLIENT that are about the caller. */
public final class ClientCommands {
    static final Flag[] OWN = {NOSCRIPT, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            setup("client|id", 2, call -> Reply.integer(call.client().id())),
            setup("client|getname", 2, ClientCommands::getname),
            setup("client|setname", 3, ClientCommands::setname),
            new Command("client|info", 2, Keys.NONE, call -> ClientListing.of(call, List.of(call.client())), OWN),
            setup("client|reply", 3, ClientCommands::reply).flaggedWith(Feature.CLIENT_SETUP_WHEN_BUSY, Flag.NO_MULTI),
            setup("client|setinfo", 4, ClientCommands::setinfo).needs(Feature.CLIENT_SETINFO),
            setup("client|no-touch", 3, ClientCommands::noTouch).needs(Feature.CLIENT_NO_TOUCH),
            // A capability changes only what a replica answers, and the engine is always a primary.
            setup("client|capa", -3, call -> Reply.OK).needs(Feature.REPLICA_REDIRECTS),
            Help.row("client"));

    private ClientCommands() {}

    /** A subcommand that a client library may send as it sets up a connection. */
    static Command setup(String name, int arity, Command.Handler handler) {
        return new Command(name, arity, Keys.NONE, handler, OWN)
                .flaggedWith(Feature.CLIENT_SETUP_WHEN_BUSY, Flag.ALLOW_BUSY);
    }

    /** CLIENT GETNAME */
    private static Reply getname(Call call) {
        String name = call.client().name();
        return name.isEmpty() ? Reply.Nil.BULK : Reply.bulk(name);
    }

    /** CLIENT SETNAME name */
    private static Reply setname(Call call) {
        call.client().setName(name(call, 2));
        return Reply.OK;
    }

    /** CLIENT SETINFO LIB-NAME name | LIB-VER version */
    private static Reply setinfo(Call call) {
        switch (call.keyword(2)) {
            case "LIB-NAME" -> call.client().setLibraryName(word(call, 3, call.text(2)));
            case "LIB-VER" -> call.client().setLibraryVersion(word(call, 3, call.text(2)));
            default -> throw new CommandException("ERR Unrecognized option '" + call.text(2) + "'");
        }
        return Reply.OK;
    }

    /** CLIENT NO-TOUCH ON | OFF */
    private static Reply noTouch(Call call) {
        call.client().setTouching(call.either(2, "OFF", "ON"));
        return Reply.OK;
    }

    /** CLIENT REPLY ON | OFF | SKIP */
    private static Reply reply(Call call) {
        Client client = call.client();
        client.setReplyMode(
                switch (call.keyword(2)) {
                    case "ON" -> Client.ReplyMode.ON;
                    case "OFF" -> Client.ReplyMode.OFF;
                    case "SKIP" ->
                        client.replyMode() == Client.ReplyMode.OFF ? Client.ReplyMode.OFF : Client.ReplyMode.SKIP_NEXT;
                    default -> throw CommandException.syntax();
                });
        return Reply.OK;
    }

    static String name(Call call, int index) {
        return word(call, index, "Client names");
    }

    /** An argument that can stand in a line of CLIENT LIST. */
    private static String word(Call call, int index, String what) {
        for (byte b : call.arg(index)) {
            if (b < '!' || b > '~') {
                throw new CommandException("ERR " + what + " cannot contain spaces, newlines or special characters.");
            }
        }
        return call.text(index);
    }
}
