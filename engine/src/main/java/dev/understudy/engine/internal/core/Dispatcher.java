package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes a command from its arguments to its reply: finds its row, checks that it may run, and runs or queues it. */
public final class Dispatcher {
    private static final System.Logger LOG = System.getLogger(Dispatcher.class.getName());
    private static final Reply QUEUED = new Reply.Status("QUEUED");
    private static final Set<String> NEVER_QUEUED = Set.of("exec", "discard", "multi", "watch", "quit", "reset");
    private static final Set<String> LEAVE_A_TRANSACTION = Set.of("exec", "discard", "quit", "reset");
    private static final Set<String> ALLOWED_TO_SUBSCRIBERS = Set.of(
            "subscribe",
            "psubscribe",
            "ssubscribe",
            "unsubscribe",
            "punsubscribe",
            "sunsubscribe",
            "ping",
            "quit",
            "reset");

    private final Server server;
    private @Nullable Client current;
    private @Nullable Call running;
    private Reply.@Nullable Err busy;

    Dispatcher(Server server) {
        this.server = server;
    }

    /** The connected client whose command is running. */
    public @Nullable Client currentClient() {
        return current;
    }

    /** Runs a command from a client that {@link Client#canTakeCommand}, and sends the reply unless it must wait. */
    public void execute(Client client, byte[][] arguments) {
        if (busy == null) {
            server.keyspace().readClock();
        }
        Command command = server.commands().find(arguments);
        client.busy = true;
        client.lastActive = server.keyspace().now();
        client.lastCommand = command;
        if (command == null) {
            rejectUnknown(client, arguments);
            return;
        }
        Reply.Err refusal = refusal(client, command, arguments);
        Transaction transaction = client.transaction();
        if (refusal != null) {
            reject(client, command, refusal);
        } else if (server.pause().isActive() && isPaused(client, command)) {
            server.pause().hold(client, arguments);
        } else if (transaction != null && !NEVER_QUEUED.contains(command.name())) {
            transaction.queue().add(new Transaction.Queued(command, arguments));
            client.finish(QUEUED);
        } else {
            runAndAnswer(client, command, arguments);
        }
    }

    /** Answers with an error in place of a command. That spoils an open transaction, and ends it if this was EXEC. */
    public void reject(Client client, @Nullable Command command, Reply.Err cause) {
        Reply.Err error = cause;
        Transaction transaction = client.transaction();
        if (command != null && command.name().equals("exec")) {
            client.setTransaction(null);
            server.watches().unwatch(client);
            error = new Reply.Err("EXECABORT Transaction discarded because of: "
                    + cause.text().replaceFirst("^ERR ", ""));
        } else if (transaction != null) {
            transaction.spoil();
        }
        server.stats().rejected(command, error);
        client.finish(error);
    }

    /** Runs a command from inside EXEC or a script. The caller has checked that it may run. */
    public Reply runNested(Client client, Command command, byte[][] arguments) {
        return run(new Call(server, client, command, arguments, true));
    }

    /** Runs the rest of a blocked command as its own client. The result is null if it has to go on waiting. */
    @Nullable
    Reply resume(Call call, Supplier<@Nullable Reply> rest) {
        current = call.client();
        server.keyspace().setTouching(call.client().isTouching());
        try {
            Reply.Err denied = call.has(Feature.RERUN_ON_WAKING)
                    ? server.accessControl().refusal(call.client(), call.command(), call.arguments())
                    : null;
            return denied == null ? rest.get() : denied;
        } catch (CommandException e) {
            return e.reply();
        } finally {
            current = null;
        }
    }

    /** Lets a script that is past its time limit give other clients a turn. Most of their commands get this error. */
    public void serveOthers(Reply.Err busyError) {
        busy = busyError;
        try {
            server.host().serveOthers();
        } finally {
            busy = null;
        }
    }

    /** Whether the running command has come in while a script is past its time limit. */
    public boolean isBusy() {
        return busy != null;
    }

    private void rejectUnknown(Client client, byte[][] arguments) {
        if (Ascii.equalsIgnoreCase(arguments[0], "post") || Ascii.equalsIgnoreCase(arguments[0], "host:")) {
            // An HTTP request, perhaps from a web page aimed at loopback: its body must not run as commands.
            client.closeAfterReply();
            client.finish(Call.NO_REPLY);
        } else {
            reject(client, null, server.commands().unknown(arguments));
        }
    }

    /** The checks are in Redis's order, which decides the error when several apply. */
    private Reply.@Nullable Err refusal(Client client, Command command, byte[][] arguments) {
        if (!command.accepts(arguments.length)) {
            return CommandException.arity(command.name()).reply();
        }
        if (!server.isAuthenticated(client) && !command.has(Flag.NO_AUTH)) {
            return new Reply.Err("NOAUTH Authentication required.");
        }
        boolean queueing = client.transaction() != null && !LEAVE_A_TRANSACTION.contains(command.name());
        if (queueing && command.has(Flag.NO_MULTI)) {
            String name = server.config().has(Feature.MISPLACED_COMMAND_NAMED) ? "'" + command.name() + "' " : "";
            return new Reply.Err("ERR Command " + name + "not allowed inside a transaction");
        }
        Reply.Err denied = server.accessControl().refusal(client, command, arguments);
        if (denied != null) {
            return denied;
        }
        boolean takesMemory = queueing && !server.config().has(Feature.QUEUES_READS_WHEN_FULL);
        Reply.Err full = busy == null && (takesMemory || has(client, command, Flag.DENYOOM))
                ? server.memory().refusal()
                : null;
        if (full != null) {
            return full;
        }
        if (client.isSubscriber()
                && client.protocol() == Protocol.RESP2
                && !ALLOWED_TO_SUBSCRIBERS.contains(command.name())) {
            return new Reply.Err("ERR Can't execute '" + command.name()
                    + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context");
        }
        return command.has(Flag.ALLOW_BUSY) ? null : busy;
    }

    private boolean isPaused(Client client, Command command) {
        return server.pause().covers(has(client, command, Flag.WRITE) || has(client, command, Flag.MAY_REPLICATE));
    }

    /** EXEC has the flags of the commands that it would run. */
    private static boolean has(Client client, Command command, Flag flag) {
        Transaction transaction = client.transaction();
        return command.has(flag) || (transaction != null && command.name().equals("exec") && transaction.anyHas(flag));
    }

    private void runAndAnswer(Client client, Command command, byte[][] arguments) {
        Client outer = current;
        current = client;
        Reply reply = run(new Call(server, client, command, arguments, false));
        current = outer;
        if (client.tracker != null
                && client.transaction() == null
                && !command.name().startsWith("client|")) {
            client.tracker.setCachingGiven(false);
        }
        if (!client.isBlocked()) {
            client.finish(reply);
        }
        if (busy == null) {
            server.settle();
        }
    }

    private Reply run(Call call) {
        Command command = call.command();
        server.keyspace().setReading(command.has(Flag.READONLY));
        Call caller = running;
        running = call;
        server.keyspace()
                .setTouching(current == null
                        || current.isTouching()
                        || command.name().equals("touch"));
        Reply reply = server.slowLog().times(command) ? handleTimed(call) : handle(call);
        running = caller;
        server.keyspace().setReading(false);
        server.stats().ran(command);
        if (reply instanceof Reply.Err error) {
            server.stats().failed(command, error);
            call.db().dropUnfilled();
        }
        if (command.has(Flag.READONLY) && !command.has(Flag.NO_MANDATORY_KEYS)) {
            // When a script reads anything, Redis 7.0 tracks the keys that the script declared.
            Call origin = call.client().isScript() ? Objects.requireNonNull(caller) : call;
            server.tracking().read(origin.client(), call.has(Feature.SCRIPTS_TRACK_ONLY_READS) ? call : origin);
        }
        if (!command.has(Flag.SKIP_MONITOR)) {
            server.monitors().tell(call);
        }
        return reply;
    }

    private Reply handleTimed(Call call) {
        long start = System.nanoTime();
        Reply reply = handle(call);
        if (!call.client().isBlocked()) {
            server.slowLog().ran(call, System.nanoTime() - start);
        }
        return reply;
    }

    private static Reply handle(Call call) {
        try {
            return call.command().handler().handle(call);
        } catch (CommandException e) {
            return e.reply();
        } catch (OutOfMemoryError e) {
            return Memory.OUT_OF_HEAP; // Commands allocate a large value before they change anything.
        } catch (RuntimeException e) {
            LOG.log(
                    System.Logger.Level.ERROR,
                    "A bug in the engine stopped " + call.command().name(),
                    e);
            return new Reply.Err("ERR internal error in the Understudy engine: " + e);
        }
    }
}
