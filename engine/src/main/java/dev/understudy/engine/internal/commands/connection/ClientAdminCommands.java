package dev.understudy.engine.internal.commands.connection;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.ClientListing;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The subcommands of CLIENT that see or stop other clients. */
public final class ClientAdminCommands {
    private static final Flag[] OTHERS = {ADMIN, NOSCRIPT, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            new Command("client|list", -2, Keys.NONE, ClientAdminCommands::list, OTHERS),
            new Command("client|kill", -3, Keys.NONE, ClientAdminCommands::kill, OTHERS),
            new Command("client|unblock", -3, Keys.NONE, ClientAdminCommands::unblock, OTHERS),
            new Command("client|pause", -3, Keys.NONE, ClientAdminCommands::pause, OTHERS),
            new Command("client|unpause", 2, Keys.NONE, ClientAdminCommands::unpause, OTHERS));

    private ClientAdminCommands() {}

    /** CLIENT LIST [TYPE type | ID id [id ...]], and in some dialects the filters of CLIENT KILL */
    private static Reply list(Call call) {
        if (call.count() == 2) {
            return ClientListing.of(call, matching(call, client -> true));
        }
        if (call.has(Feature.CLIENT_LIST_FILTERS)) {
            return ClientListing.of(call, matching(call, filters(call, false)));
        }
        if (call.count() == 4 && call.is(2, "TYPE")) {
            return ClientListing.of(call, matching(call, ofType(call, 3)));
        }
        call.requireSyntax(call.count() != 3 && call.is(2, "ID"));
        List<Client> clients = new ArrayList<>();
        for (int i = 3; i < call.count(); i++) {
            Client client = call.server().client(call.integer(i, "ERR Invalid client ID"));
            if (client != null) {
                clients.add(client);
            }
        }
        return ClientListing.of(call, clients);
    }

    /** CLIENT KILL address, or CLIENT KILL [ID id] [TYPE type] [ADDR address] [LADDR address] [USER user] [SKIPME yes | no] [MAXAGE seconds] */
    private static Reply kill(Call call) {
        boolean oldForm = call.count() == 3;
        List<Client> victims =
                matching(call, oldForm ? client -> client.peer().address().equals(call.text(2)) : filters(call, true));
        for (Client victim : victims) {
            if (victim == call.client()) {
                victim.closeAfterReply();
            } else {
                call.server().kill(victim);
            }
        }
        if (oldForm && victims.isEmpty()) {
            throw new CommandException("ERR No such client");
        }
        return oldForm ? Reply.OK : Reply.integer(victims.size());
    }

    /** CLIENT UNBLOCK id [TIMEOUT | ERROR] */
    private static Reply unblock(Call call) {
        call.limitSubcommand(4);
        Reply.Err error = switch (call.count() == 4 ? call.keyword(3) : "TIMEOUT") {
            case "TIMEOUT" -> null;
            case "ERROR" -> new Reply.Err("UNBLOCKED client unblocked via CLIENT UNBLOCK");
            default -> throw new CommandException("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        };
        Client client = call.server().client(call.integer(2));
        return Reply.integer(client != null && call.server().blocking().interrupt(client, error));
    }

    /** CLIENT PAUSE milliseconds [WRITE | ALL] */
    private static Reply pause(Call call) {
        call.limitSubcommand(4);
        boolean everything = switch (call.count() == 4 ? call.keyword(3) : "ALL") {
            case "ALL" -> true;
            case "WRITE" -> false;
            default -> throw new CommandException("ERR CLIENT PAUSE mode must be WRITE or ALL");
        };
        long deadline = Timeout.fromMillis(call, 2);
        call.server().pause().start(call.integer(2) == 0 ? call.now() : deadline, everything);
        return Reply.OK;
    }

    /** CLIENT UNPAUSE */
    private static Reply unpause(Call call) {
        call.server().pause().end();
        return Reply.OK;
    }

    /** A client must pass every filter. Of two with the same name, the later counts. */
    private static Predicate<Client> filters(Call call, boolean skipsCaller) {
        Map<String, Predicate<Client>> filters = new HashMap<>();
        filters.put("SKIPME", client -> !skipsCaller || client != call.client());
        int next = 2;
        while (next < call.count()) {
            String name = call.keyword(next);
            int value = call.valueAfter(next);
            if (name.equals("ID") && call.has(Feature.CLIENT_LIST_FILTERS)) {
                Predicate<Client> anyOf = filters.getOrDefault(name, client -> false);
                for (next = value;
                        next < call.count() && Integers.parse(call.arg(next)).isPresent();
                        next++) {
                    anyOf = anyOf.or(filter(call, name, next));
                }
                filters.put(name, anyOf);
            } else {
                filters.put(name, filter(call, name, value));
                next = value + 1;
            }
        }
        return client -> filters.values().stream().allMatch(filter -> filter.test(client));
    }

    private static Predicate<Client> filter(Call call, String name, int value) {
        return switch (name) {
            case "ID" -> {
                long id = call.integerBetween(value, 1, Long.MAX_VALUE, "ERR client-id should be greater than 0");
                yield client -> client.id() == id;
            }
            case "TYPE" -> ofType(call, value);
            case "MAXAGE" -> olderThan(call, value);
            case "ADDR" -> client -> client.peer().address().equals(call.text(value));
            case "LADDR" -> client -> client.peer().localAddress().equals(call.text(value));
            case "USER" -> {
                String user = Ascii.text(call.arg(value));
                if (call.server().accessControl().user(user) == null) {
                    throw new CommandException("ERR No such user '" + call.text(value) + "'");
                }
                yield client -> client.user().name().equals(user);
            }
            case "SKIPME" -> call.either(value, "YES", "NO") ? client -> client != call.client() : client -> true;
            default -> throw CommandException.syntax();
        };
    }

    private static Predicate<Client> olderThan(Call call, int index) {
        call.requireSyntax(call.has(Feature.CLIENT_KILL_MAXAGE));
        long seconds = call.integer(index, "ERR maxage is not an integer or out of range");
        if (seconds <= 0) {
            throw new CommandException("ERR maxage should be greater than 0");
        }
        return client -> (call.now() - client.connectedAt()) / 1000 >= seconds;
    }

    private static Predicate<Client> ofType(Call call, int index) {
        boolean primary = call.is(index, "PRIMARY") && call.has(Feature.CLIENT_TYPE_PRIMARY);
        return switch (primary ? "MASTER" : call.keyword(index)) {
            case "NORMAL" -> client -> !client.isSubscriber();
            case "PUBSUB" -> Client::isSubscriber;
            case "MASTER", "REPLICA", "SLAVE" -> client -> false;
            default -> throw new CommandException("ERR Unknown client type '" + call.text(index) + "'");
        };
    }

    private static List<Client> matching(Call call, Predicate<Client> filter) {
        return call.server().clients().stream().filter(filter).toList();
    }
}
