package dev.understudy.engine.internal.commands.connection;

import static dev.understudy.engine.internal.config.Feature.SCRIPTS_CALL_BLOCKING_POPS;
import static dev.understudy.engine.internal.config.Feature.WAITS_FLAGGED_BLOCKING;
import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.BLOCKING;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.NO_AUTH;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.DatabaseIndex;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.AccessControl;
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
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.IntConsumer;

/** Greeting, logging in, choosing a database and leaving. */
public final class ConnectionCommands {
    private static final Flag[] ALWAYS_ALLOWED = {NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY};

    public static final List<Command> ROWS = List.of(
            new Command("ping", -1, Keys.NONE, ConnectionCommands::ping, FAST),
            new Command("echo", 2, Keys.NONE, call -> Reply.bulk(call.arg(1)), LOADING, STALE, FAST),
            new Command("select", 2, Keys.NONE, ConnectionCommands::select, LOADING, STALE, FAST)
                    .flaggedWith(Feature.CLIENT_SETUP_WHEN_BUSY, Flag.ALLOW_BUSY),
            new Command("auth", -2, Keys.NONE, ConnectionCommands::auth, ALWAYS_ALLOWED),
            new Command("hello", -1, Keys.NONE, ConnectionCommands::hello, ALWAYS_ALLOWED),
            new Command("reset", 1, Keys.NONE, ConnectionCommands::reset, ALWAYS_ALLOWED),
            new Command("quit", -1, Keys.NONE, ConnectionCommands::quit, ALWAYS_ALLOWED),
            new Command("wait", 3, Keys.NONE, ConnectionCommands::waitForReplicas)
                    .flaggedUnless(SCRIPTS_CALL_BLOCKING_POPS, NOSCRIPT)
                    .flaggedWith(WAITS_FLAGGED_BLOCKING, BLOCKING),
            new Command("waitaof", 4, Keys.NONE, ConnectionCommands::waitaof)
                    .needs(Feature.WAITAOF)
                    .flaggedUnless(WAITS_FLAGGED_BLOCKING, NOSCRIPT)
                    .flaggedWith(WAITS_FLAGGED_BLOCKING, BLOCKING),
            // These change only what a replica answers, and the engine is always a primary.
            new Command("readonly", 1, Keys.NONE, call -> Reply.OK, LOADING, STALE, FAST)
                    .needs(Feature.REPLICA_REDIRECTS),
            new Command("readwrite", 1, Keys.NONE, call -> Reply.OK, LOADING, STALE, FAST)
                    .needs(Feature.REPLICA_REDIRECTS));

    private static final Reply PONG = new Reply.Status("PONG");

    private ConnectionCommands() {}

    /** PING [message] */
    private static Reply ping(Call call) {
        call.requireArity(call.count() <= 2);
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
        call.requireSyntax(call.count() <= 3);
        AccessControl access = call.server().accessControl();
        if (call.count() == 2 && access.defaultUser().takesAnyPassword()) {
            throw new CommandException("ERR AUTH <password> called without any password configured for the default"
                    + " user. Are you sure your configuration is correct?");
        }
        access.logIn(
                call,
                call.count() == 3 ? Ascii.text(call.arg(1)) : AccessControl.DEFAULT_USER,
                call.arg(call.count() - 1));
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
        boolean checksFirst = call.has(Feature.HELLO_CHECKED_FIRST);
        if (checksFirst) {
            checkThenApplyHelloOptions(call);
        } else {
            readHelloOptions(call, user -> logIn(call, user), name -> client.setName(ClientCommands.name(call, name)));
        }
        if (!call.server().isAuthenticated(client)) {
            throw new CommandException(
                    "NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO "
                            + (checksFirst ? "<proto> " : "")
                            + "AUTH <user> <pass> option can be used to authenticate the client and"
                            + " select the RESP protocol version at the same time");
        }
        client.setProtocol(version == 3 ? Protocol.RESP3 : Protocol.RESP2);
        return new MapBuilder()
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
        return awaitReplicas(call, call.integer(1), Timeout.fromMillis(call, 2), Reply.integer(0));
    }

    /** WAITAOF numlocal numreplicas timeout */
    private static Reply waitaof(Call call) {
        long local = call.integerBetween(1, 0, 1);
        long replicas = call.nonNegative(2);
        long deadline = Timeout.fromMillis(call, 3);
        if (local > 0) {
            throw new CommandException("ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
        }
        return awaitReplicas(call, replicas, deadline, Reply.array(Reply.integer(0), Reply.integer(0)));
    }

    private static Reply awaitReplicas(Call call, long replicas, long deadline, Reply none) {
        return replicas <= 0 || !call.canBlock()
                ? none
                : call.server()
                        .blocking()
                        .block(call, new Blocking.Wait(List.of(), ValueType.STRING, deadline, none, null, key -> null));
    }

    /** Hands on the index of each user name and of each client name, in their order. */
    private static void readHelloOptions(Call call, IntConsumer onUser, IntConsumer onName) {
        for (int i = 2; i < call.count(); i++) {
            if (call.is(i, "AUTH") && i + 2 < call.count()) {
                onUser.accept(i + 1);
                i += 2;
            } else if (call.is(i, "SETNAME") && i + 1 < call.count()) {
                onName.accept(++i);
            } else {
                throw new CommandException("ERR Syntax error in HELLO option '" + call.text(i) + "'");
            }
        }
    }

    /** Of an option given twice the last counts, and only a client that is logged in gets its name. */
    private static void checkThenApplyHelloOptions(Call call) {
        Deque<Integer> users = new ArrayDeque<>();
        Deque<String> names = new ArrayDeque<>();
        readHelloOptions(call, users::add, name -> names.add(ClientCommands.name(call, name)));
        if (!users.isEmpty()) {
            logIn(call, users.getLast());
        }
        if (!names.isEmpty() && call.server().isAuthenticated(call.client())) {
            call.client().setName(names.getLast());
        }
    }

    private static void logIn(Call call, int userIndex) {
        call.server().accessControl().logIn(call, Ascii.text(call.arg(userIndex)), call.arg(userIndex + 1));
    }
}
