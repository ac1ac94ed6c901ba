package dev.understudy.engine.internal.commands.connection;

import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;

/** The subcommands of CLIENT that are about the caller. */
public final class ClientCommands {
    static final Flag[] OWN = {NOSCRIPT, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            new Command(
                    "client|id",
                    2,
                    Keys.NONE,
                    call -> Reply.integer(call.client().id()),
                    OWN),
            new Command("client|getname", 2, Keys.NONE, ClientCommands::getname, OWN),
            new Command("client|setname", 3, Keys.NONE, ClientCommands::setname, OWN),
            new Command("client|info", 2, Keys.NONE, call -> ClientListing.of(call, List.of(call.client())), OWN),
            new Command("client|reply", 3, Keys.NONE, ClientCommands::reply, OWN),
            Help.row("client"));

    private ClientCommands() {}

    /** CLIENT GETNAME */
    private static Reply getname(Call call) {
        String name = call.client().name();
        return name.isEmpty() ? Reply.Nil.BULK : Reply.bulk(name);
    }

    /** CLIENT SETNAME name */
    private static Reply setname(Call call) {
        setName(call.client(), call.arg(2));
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

    static void setName(Client client, byte[] name) {
        for (byte b : name) {
            if (b < '!' || b > '~') {
                throw new CommandException("ERR Client names cannot contain spaces, newlines or special characters.");
            }
        }
        client.setName(Ascii.text(name));
    }
}
