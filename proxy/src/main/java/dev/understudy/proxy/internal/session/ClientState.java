package dev.understudy.proxy.internal.session;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.core.internal.wire.Subscriptions;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A client's state on the primary. It changes only when the primary's reply shows that it has. */
public final class ClientState {
    private final Subscriptions subscriptions = new Subscriptions();
    /** The databases that SELECTs in the open transaction name, by their place in its reply. */
    private final SortedMap<Integer, Integer> queuedSelects = new TreeMap<>();

    private Identity identity = Identity.INITIAL;
    /** Whether the primary has let this very client in. A lane that it let in earlier proves nothing. */
    private boolean admitted;

    private boolean modal;
    private boolean watching;
    private int queued = -1;
    private boolean repliesOff;
    private boolean skipNextReply;

    public Identity identity() {
        return identity;
    }

    public Subscriptions subscriptions() {
        return subscriptions;
    }

    /** Whether its stateless commands would do the same on a lane as on its own connection. */
    public boolean mayShare() {
        return admitted && !modal && !watching && subscriptions.isEmpty();
    }

    /** Whether an array may be something other than a reply. */
    public boolean isListening() {
        return subscriptions.isListening(identity.protocol());
    }

    public boolean isAdmitted() {
        return admitted;
    }

    /** Keeps it on its own connection until RESET. */
    public void pin() {
        modal = true;
    }

    /**
     * Whether replies can no longer be matched with commands once this has run. Besides streams, these are the things that
     * make Redis send an EXEC reply of another length than it declares.
     */
    public boolean losesStepAt(Exchange exchange, boolean inTransaction) {
        return switch (exchange.role()) {
            case STREAMING -> true;
            case SUBSCRIPTION, REPLY_MODE, AUTH, HELLO -> inTransaction;
            case MULTI -> identity.protocol() == Protocol.RESP3 && !subscriptions.isEmpty();
            default -> false;
        };
    }

    boolean isInTransaction() {
        return queued >= 0;
    }

    boolean hasQueuedSelects() {
        return !queuedSelects.isEmpty();
    }

    /** Whether the command that is about to be sent gets no reply. */
    public boolean mutes(SessionRole role) {
        boolean muted = (repliesOff || skipNextReply) && role != SessionRole.RESET;
        skipNextReply = false;
        return muted;
    }

    /** The mode of a well-formed CLIENT REPLY, or else null. */
    public static @Nullable String replyMode(Exchange exchange) {
        String mode = Arguments.word(exchange.command(), 2);
        return exchange.command().length == 3 && Set.of("on", "off", "skip").contains(mode) ? mode : null;
    }

    /** Takes note of an answered command, and tells it where it ran. */
    public void observe(Exchange exchange) {
        int database = identity.database();
        SessionRole role = exchange.role();
        if (queued >= 0 && role != SessionRole.RESET) {
            observeInTransaction(exchange);
        } else if (!exchange.failed()) {
            observeSuccess(exchange);
        } else {
            observeFailure(exchange);
        }
        if (role == SessionRole.SUBSCRIPTION) {
            subscriptions.expectNothing();
        }
        exchange.ranIn(database, identity.protocol());
    }

    private void observeSuccess(Exchange exchange) {

        switch (exchange.role()) {
            case STATELESS, SCRIPT, BLOCKING -> admitted = true;
            case MULTI -> queued = 0;
            case WATCH -> watching = true;
            case UNWATCH -> watching = false;
            case MODAL -> modal = true;
            case AUTH, HELLO, SELECT -> {
                identity = identity.after(exchange.command());
                admitted |= !identity.login().isEmpty();
            }
            case RESET -> reset();
            case REPLY_MODE -> {
                skipNextReply = "skip".equals(replyMode(exchange));
                repliesOff = "off".equals(replyMode(exchange)) || (repliesOff && skipNextReply);
            }
            default -> {}
        }
        KnownScript script = exchange.script();
        if (script != null) {
            script.markFinished();
        }
    }

    private void observeFailure(Exchange exchange) {
        // Some versions log in and then reject a later option, so it is no longer known who the client is.
        if (exchange.role() == SessionRole.HELLO
                && Arguments.has(exchange.command(), 2, "auth")
                && exchange.command().length > 5
                && FrameReader.startsWith(exchange.reply(), "-ERR")) {
            pin();
        }
    }

    private void observeInTransaction(Exchange exchange) {
        SessionRole role = exchange.role();
        if (role == SessionRole.EXEC || (role == SessionRole.DISCARD && !exchange.failed())) {
            if (!queuedSelects.isEmpty() && FrameReader.startsWith(exchange.reply(), "*")) {
                applySelects(exchange);
            }
            endTransaction();
        } else if (!exchange.failed()) {
            if (role == SessionRole.SELECT) {
                queuedSelects.put(queued, databaseOf(exchange.command()));
            }
            modal |= role == SessionRole.MODAL;
            queued++;
        }
    }

    private void applySelects(Exchange exec) {
        if (!exec.replyIsWhole()) {
            identity = identity.withDatabase(requireNonNull(queuedSelects.get(queuedSelects.lastKey())));
            pin();
        } else if (FrameReader.decode(exec.reply()) instanceof Reply.Array replies) {
            queuedSelects.forEach((index, database) -> {
                if (replies.elements().get(index).equals(Reply.OK)) {
                    identity = identity.withDatabase(database);
                }
            });
        }
    }

    void endTransaction() {
        queued = -1;
        watching = false;
        queuedSelects.clear();
    }

    private void reset() {
        identity = Identity.INITIAL;

        subscriptions.clear();
        endTransaction();
        admitted = false;
        modal = false;
        repliesOff = false;
        skipNextReply = false;
    }

    private static int databaseOf(byte[][] select) {
        return (int) Arguments.integer(select, 1, 0);
    }
}
