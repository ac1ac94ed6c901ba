package dev.understudy.proxy.internal.session;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.MemoryBudget;
import dev.understudy.proxy.internal.journal.BudgetedReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.PrimaryCall;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.ProtocolException;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Watches the bytes of one connection in both directions, pairs each command with its reply, and hands the pairs to the
 * sequencer. It can neither change nor delay the bytes. When memory is short it only counts commands and replies, and
 * when it cannot pair them any more it gives up on the connection.
 */
public final class ConnectionObserver {
    private static final byte[] OK = Ascii.bytes("+OK\r\n");
    private static final Pattern REFUSES_REPLY_MODE = Pattern.compile("(?is)-(NOAUTH|.*(reply|'client')).*");

    /** While the budget is spent, commands that change the session are kept only up to so many in flight. */
    private static final int OVERDRAFT = 64;

    /** A command whose reply is still to come, or with no exchange, a run of commands that were only counted. */
    private static final class Expected {
        final @Nullable Exchange exchange;
        final @Nullable Reason cut;
        final PrimaryCall call;
        final boolean writes;
        long replies = 1;

        /** Whether CLIENT REPLY keeps the primary from answering it. */
        boolean silent;

        /** Whether it is a CLIENT REPLY that is silent only if it succeeds. */
        boolean mayBeRefused;

        Expected(@Nullable Exchange exchange, @Nullable Reason cut, PrimaryCall call, boolean writes) {
            this.exchange = exchange;
            this.cut = cut;
            this.call = call;
            this.writes = writes;
        }
    }

    private final ObserverContext observers;
    private final MemoryBudget budget;
    private final CallQueue queue;
    private final RequestTap requests;
    private final Replies replies;
    private final EntryBuilder entries;
    private final ClientState state = new ClientState();
    private final Deque<Expected> expected = new ArrayDeque<>(2);
    private long now;
    private @Nullable ByteBuf unsent;

    // The commands are read before their replies, so these three assume that each command succeeds.
    private KeyAccess.@Nullable Sum transaction;
    private boolean droppingTransaction;
    private boolean usesReplyModes;

    private boolean readsRequests = true;
    private boolean paused;
    private boolean midReply;
    private @Nullable UnpairedCommands unpaired;

    public ConnectionObserver(ObserverContext observers, CallQueue queue) {
        this.observers = observers;
        this.budget = observers.budget();
        this.queue = queue;
        this.requests = new RequestTap(observers.types(), budget, this::onCommand);
        this.replies = new Replies();
        this.entries = new EntryBuilder(observers, state);
    }

    /** Consumes bytes of the client's, with a time from before the primary can have run them. */
    public void fromClient(ByteBuf bytes, long nanoTime) {
        now = nanoTime;
        if (readsRequests && !requests.read(bytes)) {
            // Nearly always the primary will reject them too, and hang up. If it goes on, see onReply.
            readsRequests = false;
            if (unpaired != null) {
                unpaired.addUnknown(now);
            }
        }
    }

    /**
     * Like {@link #fromClient}, for bytes that have yet to be passed on. It spoils the digest of a script whose text we
     * {@link Exchange#asksForText ask for}, if the whole call is among them.
     */
    public void fromClientAskingForScripts(ByteBuf bytes, long nanoTime) {
        unsent = bytes;
        try {
            fromClient(bytes.duplicate(), nanoTime);
        } finally {
            unsent = null;
        }
    }

    /** Consumes bytes of the primary's. */
    public void fromPrimary(ByteBuf bytes, long nanoTime) {
        now = nanoTime;
        try {
            if (unpaired == null) {
                replies.read(bytes);
            }
        } catch (ProtocolException e) {
            stopPairing();
        }
        if (paused) {
            replies.giveWayIfShort();
        }
        queue.setDelayed(paused || midReply);
    }

    /** Says whether the primary's bytes are being left unread. */
    public void setPaused(boolean paused) {
        this.paused = paused;
        queue.setDelayed(paused || midReply);
    }

    /** Whether a reply is on its way. That of a command which may block does not count. */
    public boolean awaitsReply() {
        Expected next = expected.peek();
        return next != null
                && !next.silent
                && (next.exchange == null || !next.exchange.mayBlock() || state.isInTransaction());
    }

    /** Ends the commands that get no reply, once they must have run. To be called several times a second. */
    public void tick(long nanoTime) {
        now = nanoTime;
        for (Expected next = expected.peek(); next != null && next.silent; next = expected.peek()) {
            if (now - requireNonNull(next.exchange).sentAt() < UnpairedCommands.SETTLING_NANOS) {
                return;
            }
            endSilently(next);
        }
        if (unpaired != null) {
            unpaired.tick(now);
        }
    }

    /** From here on nothing of the connection is understood, in either direction. */
    public void giveUp() {
        readsRequests = false;
        stopPairing();
    }

    /** The connection has ended. What is unanswered is counted under the reason. */
    public void end(Reason reason, long nanoTime) {
        now = nanoTime;
        readsRequests = false;
        while (!expected.isEmpty()) {
            Expected next = takeOldest();
            Reason why = next.silent ? Reason.CONNECTION_STATE : reason;
            observers.answered(
                    next.call, next.exchange == null ? gapOfRun(next) : entries.lost(next.exchange, why), now);
        }
        entries.abandonTransaction(Reason.ABANDONED);
        entries.subscriber().leave(now);
        requests.close();
        replies.releaseReply();
        if (unpaired != null) {
            unpaired.end(now);
        }
    }

    private void onCommand(Exchange exchange, @Nullable Reason cut, boolean keysKnown) {
        observers.received(exchange, now);
        SessionRole role = exchange.role();
        usesReplyModes |= role == SessionRole.REPLY_MODE;
        boolean mustBeSeen = changesSession(role);
        boolean keeps = unpaired == null
                && keysKnown
                && (cut == null || role != SessionRole.SUBSCRIPTION)
                && !droppingTransaction
                && takeMemory(exchange, mustBeSeen);
        if (keeps) {
            if (unsent != null && exchange.script() != null && !usesReplyModes) {
                requests.askForText(exchange, transaction != null, unsent);
            }
            boolean mayBlock = transaction == null && exchange.mayBlock();
            expect(exchange, cut, accessOf(exchange), mayBlock);
            if (usesReplyModes && role == SessionRole.SUBSCRIPTION) {
                stopPairing();
            }
        } else if (unpaired == null && !mustBeSeen && !usesReplyModes) {
            drop(exchange, Objects.requireNonNullElse(cut, Reason.QUEUE_FULL));
        } else {
            stopPairing().add(exchange, now);
        }
    }

    private static boolean changesSession(SessionRole role) {
        return switch (role) {
            case SELECT, HELLO, AUTH, RESET, SUBSCRIPTION, REPLY_MODE, STREAMING -> true;
            default -> false;
        };
    }

    private boolean takeMemory(Exchange exchange, boolean mustBeSeen) {
        long weight = exchange.requestWeight();
        if (mustBeSeen && expected.size() < OVERDRAFT) {
            budget.take(weight);
            return true;
        }
        return budget.tryTake(weight);
    }

    /** A queued command touches nothing until its EXEC. */
    private KeyAccess accessOf(Exchange exchange) {
        KeyAccess.Sum open = transaction;
        if (open == null) {
            transaction = exchange.role() == SessionRole.MULTI ? new KeyAccess.Sum() : null;
            return KeyAccess.of(exchange);
        }
        open.add(exchange);
        transaction = endsTransaction(exchange.role()) ? null : open;
        return exchange.role() == SessionRole.EXEC ? open.total() : KeyAccess.NONE;
    }

    private static boolean endsTransaction(SessionRole role) {
        return role == SessionRole.EXEC || role == SessionRole.DISCARD || role == SessionRole.RESET;
    }

    /** Remembers only that one more reply will come. A transaction is dropped to its end. */
    private void drop(Exchange exchange, Reason reason) {
        exchange.count(reason);
        SessionRole role = exchange.role();
        droppingTransaction =
                (droppingTransaction || transaction != null || role == SessionRole.MULTI) && !endsTransaction(role);
        transaction = null;
        boolean writes = exchange.type().writes() || role == SessionRole.EXEC;
        Expected last = expected.peekLast();
        if (last != null && last.exchange == null && (last.writes || !writes)) {
            last.replies++;
        } else {
            expect(null, null, writes ? KeyAccess.EVERYTHING : KeyAccess.NONE, false);
        }
    }

    private void expect(@Nullable Exchange exchange, @Nullable Reason cut, KeyAccess access, boolean mayBlock) {
        expected.add(
                new Expected(exchange, cut, observers.sequencer().sent(queue, access, mayBlock, now), access.writes()));
        if (expected.size() == 1) {
            prepareForOldest();
        }
    }

    /** All before the oldest command is answered, so the state in which it runs is known. */
    private void prepareForOldest() {
        Expected next = expected.peek();
        if (next == null) {
            return;
        }
        Exchange exchange = next.exchange;
        if (exchange == null) {
            if (state.hasQueuedSelects()) {
                stopPairing();
            }
            entries.abandonTransaction(Reason.QUEUE_FULL);
            state.endTransaction();
            return;
        }
        boolean muted = state.mutes(exchange.role());
        String mode = exchange.role() == SessionRole.REPLY_MODE ? ClientState.replyMode(exchange) : null;
        next.silent = mode == null ? muted : !mode.equals("on");
        next.mayBeRefused = !muted;
        boolean needsItsReply = !exchange.isStateless()
                && exchange.role() != SessionRole.REPLY_MODE
                && exchange.role() != SessionRole.PRIVATE;
        if (state.losesStepAt(exchange, state.isInTransaction()) || (muted && needsItsReply)) {
            stopPairing();
        } else if (exchange.role() == SessionRole.SUBSCRIPTION) {
            state.subscriptions().expect(exchange.command());
        }
    }

    private void onReply(byte[] frame, @Nullable Reason cut) {
        if (state.subscriptions().isPush(frame, state.identity().protocol())) {
            entries.subscriber().pushed(frame, cut, now);
            if (cut == null && state.subscriptions().completesCommand(frame)) {
                answerOldest(frame, null);
            }
            return;
        }
        for (Expected next = expected.peek(); next != null && next.silent; next = expected.peek()) {
            if (next.mayBeRefused
                    && REFUSES_REPLY_MODE.matcher(Ascii.text(frame)).matches()) {
                break;
            }
            endSilently(next);
        }
        if (!expected.isEmpty()) {
            answerOldest(frame, cut);
        } else if (!FrameReader.isError(frame)) {
            // An error out of turn is the primary's last word, as when it has too many clients.
            stopPairing();
        }
    }

    private void answerOldest(byte[] frame, @Nullable Reason cut) {
        Expected next = expected.element();
        Exchange exchange = next.exchange;
        if (exchange == null) {
            if (--next.replies == 0) {
                endOldest(gapOfRun(next));
            }
            return;
        }
        exchange.answered(frame, cut == null);
        endOldest(entries.answered(exchange, next.cut != null ? next.cut : cut, now));
    }

    private void endSilently(Expected next) {
        Exchange exchange = requireNonNull(next.exchange);
        exchange.answered(OK, true);
        state.observe(exchange);
        endOldest(entries.lost(exchange, Reason.CONNECTION_STATE));
    }

    private void endOldest(@Nullable JournalEntry entry) {
        observers.answered(takeOldest().call, entry, now);
        prepareForOldest();
    }

    private Expected takeOldest() {
        Expected oldest = expected.remove();
        if (oldest.exchange != null) {
            budget.release(oldest.exchange.requestWeight());
        }
        return oldest;
    }

    private static @Nullable JournalEntry gapOfRun(Expected run) {
        return run.writes ? JournalEntry.Gap.EVERYTHING : null;
    }

    private UnpairedCommands stopPairing() {
        if (unpaired == null) {
            UnpairedCommands rest = new UnpairedCommands(observers, queue);
            unpaired = rest;
            entries.subscriber().leave(now);
            entries.abandonTransaction(Reason.CONNECTION_STATE);
            List<Expected> unanswered = new ArrayList<>();
            while (!expected.isEmpty()) {
                unanswered.add(takeOldest());
            }
            unanswered.forEach(each -> observers.answered(each.call, null, now));
            for (Expected each : unanswered) {
                if (each.exchange != null) {
                    rest.add(each.exchange, now);
                } else if (each.writes) {
                    rest.addWrite(now);
                }
            }
        }
        if (!readsRequests) {
            unpaired.addUnknown(now);
        }
        return unpaired;
    }

    private final class Replies extends BudgetedReader {
        Replies() {
            super(budget);
        }

        @Override
        protected int onStart(byte type) {
            midReply = true;
            return super.onStart(type);
        }

        @Override
        protected boolean isEssential() {
            return state.subscriptions().awaitsConfirmation();
        }

        @Override
        protected void onReply(byte[] frame, @Nullable Reason cut) {
            midReply = false;
            if (unpaired == null) {
                ConnectionObserver.this.onReply(frame, cut);
            }
        }
    }
}
