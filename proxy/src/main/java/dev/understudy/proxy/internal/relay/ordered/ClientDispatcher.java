package dev.understudy.proxy.internal.relay.ordered;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.PrimaryCall;
import dev.understudy.proxy.internal.session.ClientState;
import dev.understudy.proxy.internal.session.EntryBuilder;
import dev.understudy.proxy.internal.session.UnpairedCommands;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends one client's commands, and sees to their replies.
 *
 * <p>Two rules keep the client's order. It has commands in flight on one connection at a time: to move, it first waits
 * for their replies. And a command that may change its session is a barrier: nothing follows until it is answered.
 */
final class ClientDispatcher {
    /** A lane has to be read whether or not the client reads, so this bounds what one client can leave with us. */
    private static final int MAX_CALLS_ON_LANE = 64;

    private static final long MAX_BYTES_IN_FLIGHT = 1 << 20;

    /** The primary is never told to stop replying, so that we still learn what each command did. */
    private static final byte[][] REPLY_ON = RespConnection.command("CLIENT", "REPLY", "ON");

    private final OrderedRelay relay;
    private final ClientHandler client;
    private final ClientInput input;
    private final ClientOutput output;
    private final OwnConnection own;
    private final ClientState session;
    private final LaneSelector router;
    private final EntryBuilder entries;

    private final Runnable proceed = this::proceed;
    private Upstream route;
    private int callsInFlight;
    private long bytesInFlight;

    private @Nullable ClientCall barrier;
    /** While a transaction is sent command by command, what its EXEC will touch. */
    private KeyAccess.@Nullable Sum transaction;
    /** What is to be sent once its keys are locked. */
    private @Nullable Runnable whenLocked;

    /** Once its replies cannot be matched with its commands, its bytes are only passed on. */
    private @Nullable UnpairedCommands tunnel;

    private boolean hungUp;
    private boolean stopped;

    ClientDispatcher(
            OrderedRelay relay,
            ClientHandler client,
            ClientInput input,
            ClientOutput output,
            OwnConnection own,
            ClientState session,
            EntryBuilder entries) {
        this.relay = relay;
        this.client = client;
        this.input = input;
        this.output = output;
        this.own = own;
        this.session = session;
        this.router = new LaneSelector(relay.lanes, relay.largeKeys, session, own);
        this.entries = entries;
        this.route = own;
    }

    void sendWhatCanGo() {
        input.setAuthenticated(session.isAdmitted() || tunnel != null || !relay.demandsLogin);
        Exchange next = isHeldUp() ? null : input.peek();
        long now = next == null ? 0 : System.nanoTime();
        while (next != null && trySend(next, now)) {
            next = isHeldUp() ? null : input.peek();
        }
    }

    /** For a client whose input has ended. Says whether all is answered. */
    boolean windDown() {
        boolean unanswerable = tunnel != null ? input.peek() == null : barrier != null && barrier.blocked;
        if (unanswerable && !hungUp) {
            // Closing at once could lose a reply that is on its way, and with it the knowledge of a pop.
            hungUp = true;
            route.endInput();
        }
        return tunnel == null && callsInFlight == 0 && whenLocked == null && input.peek() == null;
    }

    void stop() {
        stopped = true;
        router.close();
        entries.subscriber().leave(System.nanoTime());
        if (callsInFlight == 0) {
            entries.abandonTransaction(Reason.ABANDONED);
        }
        if (tunnel != null) {
            tunnel.end(System.nanoTime());
        }
    }

    void tick(long now) {
        if (tunnel != null) {
            tunnel.tick(now);
        }
    }

    private void proceed() {
        Runnable send = requireNonNull(whenLocked);
        whenLocked = null;
        send.run();
        client.pump();
    }

    private boolean isHeldUp() {
        return stopped || barrier != null || whenLocked != null || bytesInFlight >= MAX_BYTES_IN_FLIGHT;
    }

    private boolean trySend(Exchange next, long now) {
        if (tunnel != null || session.losesStepAt(next, transaction != null)) {
            return trySendThroughTunnel(now);
        }
        if (transaction != null) {
            return trySendInTransaction(next, transaction, now);
        }
        List<Exchange> block = next.role() == SessionRole.MULTI && next.command().length == 1
                ? input.wholeTransaction(Exchange::isStateless)
                : List.of();
        Upstream target = output.isBehind() ? own : router.choose(next, block, now);
        if (next.role() == SessionRole.WAIT && callsInFlight == 0 && router.hasLostWrites()) {
            output.sendError("ERR the proxy has lost the connection that carried this client's writes");
            client.disconnect();
            return false;
        }
        // A barrier also waits for what is before it, since how it is sent depends on the state that those leave.
        boolean pipelines = !block.isEmpty() || next.isStateless();
        if (callsInFlight > 0
                && (target != route || !pipelines || (target != own && callsInFlight >= MAX_CALLS_ON_LANE))) {
            return false;
        }
        if (block.isEmpty()) {
            return sendWhenAdmitted(1, target, KeyAccess.of(next), now);
        }
        KeyAccess.Sum sum = new KeyAccess.Sum();
        block.forEach(sum::add);
        return sendWhenAdmitted(block.size(), target, sum.total(), now);
    }

    private boolean trySendInTransaction(Exchange next, KeyAccess.Sum sum, long now) {
        sum.add(next);
        return sendWhenAdmitted(1, own, next.role() == SessionRole.EXEC ? sum.total() : KeyAccess.NONE, now);
    }

    private boolean trySendThroughTunnel(long now) {
        if (tunnel == null && callsInFlight == 0 && own.isIdle()) {
            entries.abandonTransaction(Reason.CONNECTION_STATE);
            route = own;
            entries.subscriber().leave(now);
            own.becomeTunnel();
            tunnel = new UnpairedCommands(relay.observers, own.queue);
        }
        if (tunnel == null || !own.isWritable()) {
            return false;
        }
        Exchange exchange = input.take();
        relay.observers.received(exchange, now);
        tunnel.add(exchange, now);
        own.sendUntracked(exchange.command());
        releaseMemoryOf(exchange);
        return true;
    }

    private boolean sendWhenAdmitted(int count, Upstream target, KeyAccess access, long now) {
        LockRequest lock = new LockRequest(access);
        if (!relay.locks.admit(lock, target.queue, proceed)) {
            whenLocked = () -> {
                if (stopped || !target.isInService()) {
                    // Nothing was sent, so the command can still go another way.
                    relay.locks.release(lock);
                } else {
                    send(count, target, lock, System.nanoTime());
                }
            };
            return false;
        }
        send(count, target, lock, now);
        return true;
    }

    private void send(int count, Upstream target, LockRequest lock, long now) {
        route = target;
        if (lock.access.writes()) {
            router.wroteOn(target);
        }
        for (int i = 1; i <= count; i++) {
            Exchange exchange = input.take();
            relay.observers.received(exchange, now);
            if (exchange.asksForText(count > 1 || transaction != null)) {
                exchange.spoilDigest();
            }
            boolean mayBlock = count == 1 && transaction == null && exchange.mayBlock();
            PrimaryCall call = relay.observers
                    .sequencer()
                    .sent(target.queue, i == count ? lock.access : KeyAccess.NONE, mayBlock, now);
            send(new ClientCall(exchange, call, i == count ? lock : null), count > 1);
        }
    }

    private void releaseMemoryOf(Exchange exchange) {
        if (exchange.requestWeight() > LargeKeys.LARGE_BYTES) {
            relay.largeRequests.release(client, LargeRequests.claimOf(exchange.command()));
        }
    }

    private void send(ClientCall call, boolean inBlock) {
        Exchange exchange = call.exchange;
        callsInFlight++;
        bytesInFlight += exchange.requestWeight();
        if (!inBlock && isBarrier(exchange)) {
            barrier = call;
            if (exchange.role() == SessionRole.SUBSCRIPTION) {
                session.subscriptions().expect(exchange.command());
            } else if (exchange.mayBlock()) {
                call.laneWait = exchange.role() == SessionRole.WAIT
                        ? new LaneWait(relay.loop, router, exchange.command())
                        : null;
                watchForBlocking(call);
            }
        }
        route.send(call.switchesReplies ? REPLY_ON : exchange.command(), call);
    }

    private boolean isBarrier(Exchange exchange) {
        return transaction == null
                ? !exchange.isStateless()
                : switch (exchange.role()) {
                    case EXEC, DISCARD, RESET, QUIT -> true;
                    default -> false;
                };
    }

    /**
     * Nothing says that a command has blocked. But the primary reads a PING sent just before it in the same breath, so
     * if the PONG comes alone, it has.
     */
    private void watchForBlocking(ClientCall call) {
        route.send(Commands.PING, PendingCommand.then(pong -> relay.loop.execute(call::blockUnlessAnswered)));
    }

    private void passBarrier(Exchange exchange) {
        barrier = null;
        switch (exchange.role()) {
            case MULTI -> transaction = exchange.failed() ? null : new KeyAccess.Sum();
            case DISCARD, RESET -> transaction = exchange.failed() ? transaction : null;
            case EXEC -> transaction = null;
            case QUIT -> client.disconnect();
            default -> {}
        }
    }

    /** One of the client's commands, in flight. */
    private final class ClientCall extends PendingCommand {
        private final Exchange exchange;
        private final boolean muted;
        private final boolean switchesReplies;
        private final PrimaryCall call;
        private @Nullable LaneWait laneWait;
        private boolean blocked;

        ClientCall(Exchange exchange, PrimaryCall call, @Nullable LockRequest lock) {
            super(lock);
            this.call = call;
            this.exchange = exchange;
            this.muted = session.mutes(exchange.role());
            this.switchesReplies = exchange.role() == SessionRole.REPLY_MODE && ClientState.replyMode(exchange) != null;
        }

        void blockUnlessAnswered() {
            blocked = barrier == this;
            if (blocked && lock != null) {
                relay.locks.release(lock);
            }
            client.pump();
        }

        @Override
        @Nullable
        ClientOutput recipient() {
            return muted || switchesReplies || laneWait != null ? null : output;
        }

        @Override
        void onReply(byte[] frame, @Nullable Reason cut) {
            if (laneWait == null) {
                conclude(frame, cut);
                return;
            }
            // The client may leave while a lane is still blocked, and the command must be counted even so.
            exchange.answered(frame, cut == null);
            end(entries.answered(exchange, cut, System.nanoTime()));
            laneWait.combine(frame, lowest -> {
                if (!muted) {
                    output.interject(lowest);
                }
                land();
            });
        }

        private void conclude(byte[] frame, @Nullable Reason cut) {

            exchange.answered(frame, cut == null);
            if (!session.isAdmitted() && exchange.isStateless()) {
                relay.demandsLogin =
                        exchange.failed() && (relay.demandsLogin || FrameReader.startsWith(frame, "-NOAUTH"));
            }
            JournalEntry entry = entries.answered(exchange, cut, System.nanoTime());
            if (switchesReplies && (exchange.failed() ? !muted : "on".equals(ClientState.replyMode(exchange)))) {
                output.interject(frame);
            }
            router.noteSize(exchange);
            end(entry);
            land();
        }

        @Override
        void onLoss() {

            end(entries.lost(exchange, hungUp ? Reason.ABANDONED : Reason.PRIMARY_DOWN));
            client.disconnect();
            land();
        }

        private void end(@Nullable JournalEntry entry) {
            releaseMemoryOf(exchange);
            relay.observers.answered(call, entry, System.nanoTime());
            if (lock != null) {
                relay.locks.release(lock);
            }
        }

        private void land() {
            callsInFlight--;
            bytesInFlight -= exchange.requestWeight();
            if (barrier == this) {
                passBarrier(exchange);
            }
            if (stopped && callsInFlight == 0) {
                entries.abandonTransaction(Reason.ABANDONED);
            } else if (input.wantsAttention()) {
                client.pumpSoon();
            }
        }
    }
}
