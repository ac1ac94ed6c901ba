package dev.understudy.engine.internal.commands.transactions;

import static dev.understudy.engine.internal.core.Flag.ALLOW_BUSY;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.NO_MULTI;
import static dev.understudy.engine.internal.core.Flag.SKIP_SLOWLOG;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.DenialText;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.core.Server;
import dev.understudy.engine.internal.core.Transaction;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.List;

/** Opening, running and dropping a transaction. The queueing in between is the {@link Dispatcher}'s. */
public final class TransactionCommands {
    private static final Flag[] CONTROL = {NOSCRIPT, LOADING, STALE, FAST, ALLOW_BUSY};

    public static final List<Command> ROWS = List.of(
            new Command("multi", 1, Keys.NONE, TransactionCommands::multi, CONTROL)
                    .flaggedWith(Feature.MISPLACED_CONTROL_SPOILS, NO_MULTI),
            new Command("exec", 1, Keys.NONE, TransactionCommands::exec, NOSCRIPT, LOADING, STALE, SKIP_SLOWLOG),
            new Command("discard", 1, Keys.NONE, TransactionCommands::discard, CONTROL),
            new Command("watch", -2, Keys.ALL, TransactionCommands::watch, CONTROL)
                    .flaggedWith(Feature.MISPLACED_CONTROL_SPOILS, NO_MULTI),
            new Command("unwatch", 1, Keys.NONE, TransactionCommands::unwatch, CONTROL));

    private TransactionCommands() {}

    /** MULTI */
    private static Reply multi(Call call) {
        if (call.client().transaction() != null) {
            throw new CommandException("ERR MULTI calls can not be nested");
        }
        call.client().setTransaction(new Transaction());
        return Reply.OK;
    }

    /** EXEC */
    @SuppressWarnings("ReferenceEquality")
    private static Reply exec(Call call) {
        boolean invalidated = call.server().watches().isInvalidated(call.client());
        Transaction transaction = end(call);
        if (transaction.isSpoiled()) {
            throw new CommandException("EXECABORT Transaction discarded because of previous errors.");
        }
        if (invalidated) {
            return Reply.Nil.ARRAY;
        }
        List<Reply> replies = new ArrayList<>(transaction.queue().size());
        for (Transaction.Queued queued : transaction.queue()) {
            Reply reply = run(call, queued);
            if (reply != Call.NO_REPLY) {
                replies.add(reply);
            }
        }
        return new Reply.Array(replies);
    }

    /** DISCARD */
    private static Reply discard(Call call) {
        end(call);
        return Reply.OK;
    }

    /** WATCH key [key ...] */
    private static Reply watch(Call call) {
        if (call.client().transaction() != null) {
            throw new CommandException("ERR WATCH inside MULTI is not allowed");
        }
        call.argsFrom(1).forEach(key -> call.server().watches().watch(call.client(), key));
        return Reply.OK;
    }

    /** UNWATCH */
    private static Reply unwatch(Call call) {
        call.server().watches().unwatch(call.client());
        return Reply.OK;
    }

    /** The user's rules may have changed since the command was queued. */
    private static Reply run(Call exec, Transaction.Queued queued) {
        Server server = exec.server();
        Denial denial = server.accessControl().enforce(exec.client(), queued.command(), queued.arguments(), true);
        if (denial == null) {
            return server.dispatcher().runNested(exec.client(), queued.command(), queued.arguments());
        }
        Reply.Err error = new Reply.Err(DenialText.inExec(denial));
        server.stats().rejected(null, error);
        return error;
    }

    private static Transaction end(Call call) {
        Transaction transaction = call.client().transaction();
        if (transaction == null) {
            throw new CommandException("ERR " + call.keyword(0) + " without MULTI");
        }
        call.client().setTransaction(null);
        call.server().watches().unwatch(call.client());
        return transaction;
    }
}
