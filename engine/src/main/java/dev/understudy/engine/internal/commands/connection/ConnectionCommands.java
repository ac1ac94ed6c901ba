package dev.understudy.engine.internal.commands.connection;

import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.NO_AUTH;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.DatabaseIndex;
import dev.understudy.engine.internal.commands.Fields;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.core.Blocking;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Client;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.engine.internal.keyspace.ValueType;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.security.MessageDigest;
import java.util.List;

/** Greeting, logging in, choosing a database and leaving. */
public final class ConnectionCommands {
    private static final Flag[] ALWAYS_ALLOWED = {NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY};

    public static final List<Command> ROWS = List.of(
            new Command("ping", -1, Keys.NONE, ConnectionCommands::ping, FAST),
            new Command("echo", 2, Keys.NONE, call -> Reply.bulk(call.arg(1)), LOADING, STALE, FAST),
            new Command("select", 2, Keys.NONE, ConnectionCommands::select, LOADING, STALE, FAST),
            new Command("auth", -2, Keys.NONE, ConnectionCommands::auth, ALWAYS_ALLOWED),
            new Command("hello", -1, Keys.NONE, ConnectionCommands::hello, ALWAYS_ALLOWED),
            new Command("reset", 1, Keys.NONE, ConnectionCommands::reset, ALWAYS_ALLOWED),
            new Command("quit", -1, Keys.NONE, ConnectionCommands::quit, ALWAYS_ALLOWED),
            new Command("wait", 3, Keys.NONE, ConnectionCommands::waitForReplicas, NOSCRIPT));

    private static final Reply PONG = new Reply.Status("PONG");
    private static final String DEFAULT_USER = "default";

    private ConnectionCommands() {}

    /** PING [message] */
    private static Reply ping(Call call) {
        if (call.count() > 2) {
            throw call.arityError();
        }
        if (call.client().isSubscriber() && !call.isResp3()) {
            return Reply.array(Reply.bulk("pong"), call.count() == 2 ? Reply.bulk(call.arg(1)) : Reply.bulk(""));
        }
        return call.count() == 2 ? Reply.bulk(call.arg(1)) : PONG;
    }

    /** SELECT index */
    private static Reply select(Call call) {
        call.client().select(DatabaseIndex.at(call, 1));
        return Reply.OK;
    }

    /** AUTH [username] password */
    private static Reply auth(Call call) {
        if (call.count() > 3) {
            throw CommandException.syntax();
        }
        if (call.count() == 2 && !call.server().requiresPassword()) {
            throw new CommandException("ERR AUTH <password> called without any password configured for the default"
                    + " user. Are you sure your configuration is correct?");
        }
        logIn(call, call.count() == 3 ? Ascii.text(call.arg(1)) : DEFAULT_USER, call.arg(call.count() - 1));
        return Reply.OK;
    }

    /** HELLO [protover [AUTH username password] [SETNAME clientname]] */
    private static Reply hello(Call call) {
        Client client = call.client();
        long version = call.count() > 1
                ? call.integer(1, "ERR Protocol version is not an integer or out of range")
                : client.protocol().version();
        if (version != 2 && version != 3) {
            throw new CommandException("NOPROTO unsupported protocol version");
        }
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "AUTH") && i + 2 < call.count()) {
                logIn(call, Ascii.text(call.arg(i + 1)), call.arg(i + 2));
                i += 2;
            } else if (call.is(i, "SETNAME") && i + 1 < call.count()) {
                ClientCommands.setName(client, call.arg(++i));
            } else {
                throw new CommandException("ERR Syntax error in HELLO option '" + call.text(i) + "'");
            }
        }
        if (!call.server().isAuthenticated(client)) {
            throw new CommandException("NOAUTH HELLO must be called with the client already authenticated, otherwise"
                    + " the HELLO AUTH <user> <pass> option can be used to authenticate the client and select the RESP"
                    + " protocol version at the same time");
        }
        client.setProtocol(version == 3 ? Protocol.RESP3 : Protocol.RESP2);
        return new Fields()
                .put("server", call.config().dialect().server())
                .put("version", call.config().dialect().version())
                .put("proto", version)
                .put("id", client.id())
                .put("mode", "standalone")
                .put("role", "master")
                .put("modules", Reply.array())
                .toMap();
    }

    /** RESET */
    private static Reply reset(Call call) {
        call.server().reset(call.client());
        return new Reply.Status("RESET");
    }

    /** QUIT */
    private static Reply quit(Call call) {
        call.client().closeAfterReply();
        return Reply.OK;
    }

    /** WAIT numreplicas timeout. There are no replicas, so waiting for any takes the whole timeout, as in Redis. */
    private static Reply waitForReplicas(Call call) {
        long replicas = call.integer(1);
        long deadline = Timeout.fromMillis(call, 2);
        Reply none = Reply.integer(0);
        return replicas <= 0 || !call.canBlock()
                ? none
                : call.server()
                        .blocking()
                        .block(call, new Blocking.Wait(List.of(), ValueType.STRING, deadline, none, null, key -> null));
    }

    private static void logIn(Call call, String user, byte[] password) {
        byte[] expected = Ascii.bytes(call.config().text(Setting.REQUIREPASS));
        if (!user.equals(DEFAULT_USER) || (expected.length > 0 && !MessageDigest.isEqual(password, expected))) {
            throw new CommandException("WRONGPASS invalid username-password pair or user is disabled.");
        }
        call.client().setAuthenticated(true);
    }
}
