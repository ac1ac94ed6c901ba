package dev.understudy.proxy.internal.relay;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.internal.RespConnection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends one client's commands, and sees to their replies.
 *
 * <p>Two rules keep the client's order. It has commands in flight on one connection at a time: to move, it first waits
 * for their replies. And a command that may change its session is a barrier: nothing follows until it is answered.
 */
final class ClientDispatcher implements KeyLocks.Waiter {
    /** A lane has to be read whether or not the client reads, so this bounds what one client can leave with us. */
    private static final int MAX_CALLS_ON_LANE = 64;

    private static final long MAX_BYTES_IN_FLIGHT = 1 << 20;

    /** The primary is never told to stop replying, so that we still learn what each command did. */
    private static final byte[][] REPLY_ON = RespConnection.command("CLIENT", "REPLY", "ON");

    private final Relay relay;
    private final ClientHandler client;
    private final ClientInput input;
    private final ClientOutput output;
    private final OwnConnection own;
    private final ClientState session;
    private final LaneSelector router;
    private final JournalWriter journalWriter;

    private Upstream route;
    private int callsInFlight;
    private long bytesInFlight;

    private @Nullable ClientCall barrier;
    /** While a transaction is sent command by command, what its EXEC will touch. */
    private LockRequest.@Nullable Sum transaction;
    /** What is to be sent once its keys are locked. */
    private @Nullable Runnable whenLocked;

    private @Nullable Tunnel tunnel;
    private boolean hungUp;
    private boolean stopped;

    ClientDispatcher(
            Relay relay,
            ClientHandler client,
            ClientInput input,
            ClientOutput output,
            OwnConnection own,
            ClientState session) {
        this.relay = relay;
        this.client = client;
        this.input = input;
        this.output = output;
        this.own = own;
        this.session = session;
        this.router = new LaneSelector(relay.lanes, relay.largeKeys, session, own);
        this.journalWriter = new JournalWriter(relay.journal);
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
        if (callsInFlight == 0) {
            journalWriter.abandonTransaction();
        }
        if (tunnel != null) {
            tunnel.close();
        }
    }

    @Override
    public void proceed() {
        Runnable send = requireNonNull(whenLocked);
        whenLocked = null;
        send.run();
        client.pump();
    }

    private boolean isHeldUp() {
        return stopped || barrier != null || whenLocked != null || bytesInFlight >= MAX_BYTES_IN_FLIGHT;
    }

    private boolean trySend(Exchange next, long now) {
        if (tunnel != null || Tunnel.isNeededFor(next, transaction != null, session)) {
            return trySendThroughTunnel();
        }
        if (transaction != null) {
            return trySendInTransaction(next, transaction, now);
        }
        List<Exchange> block = next.role() == SessionRole.MULTI && next.command().length == 1
                ? input.wholeTransaction(Exchange::isStateless)
                : List.of();
        Upstream target = output.isBehind() ? own : router.choose(next, block, now);
        if (next.role() == SessionRole.WAIT) {
            return callsInFlight == 0 && sendWhenAdmitted(1, router.forWait(), null, now);
        }
        // A barrier also waits for what is before it, since how it is sent depends on the state that those leave.
        boolean pipelines = !block.isEmpty() || next.isStateless();
        if (callsInFlight > 0
                && (target != route || !pipelines || (target != own && callsInFlight >= MAX_CALLS_ON_LANE))) {
            return false;
        }
        if (block.isEmpty()) {
            return sendWhenAdmitted(1, target, LockRequest.of(next), now);
        }
        LockRequest.Sum sum = new LockRequest.Sum();
        block.forEach(sum::add);
        return sendWhenAdmitted(block.size(), target, sum.lock(), now);
    }

    private boolean trySendInTransaction(Exchange next, LockRequest.Sum sum, long now) {
        sum.add(next);
        return sendWhenAdmitted(1, own, next.role() == SessionRole.EXEC ? sum.lock() : null, now);
    }

    private boolean trySendThroughTunnel() {
        if (tunnel == null && callsInFlight == 0 && own.isIdle()) {
            journalWriter.abandonTransaction();
            route = own;
            tunnel = new Tunnel(relay, own, transaction != null);
        }
        if (tunnel == null || !own.isWritable()) {
            return false;
        }
        tunnel.send(input.take());
        return true;
    }

    private boolean sendWhenAdmitted(int count, Upstream target, @Nullable LockRequest lock, long now) {
        if (lock != null && !relay.locks.admit(lock, target, this)) {
            whenLocked = () -> {
                if (stopped || !target.isInService()) {
                    // Nothing was sent, so the command can still go another way.
                    relay.locks.withdraw(lock);
                } else {
                    send(count, target, lock, System.nanoTime());
                }
            };
            return false;
        }
        send(count, target, lock, now);
        return true;
    }

    private void send(int count, Upstream target, @Nullable LockRequest lock, long now) {
        route = target;
        relay.findings.received(count);
        for (int i = 1; i <= count; i++) {
            Exchange exchange = input.take();
            exchange.sent(now);
            send(new ClientCall(exchange, i == count ? lock : null), count > 1);
        }
        if (lock != null && lock.writes) {
            router.wroteOn(target);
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
            } else if (exchange.role() == SessionRole.BLOCKING || exchange.role() == SessionRole.WAIT) {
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
            case MULTI -> transaction = exchange.failed() ? null : new LockRequest.Sum();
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
        private boolean blocked;

        ClientCall(Exchange exchange, @Nullable LockRequest lock) {
            super(lock);
            this.exchange = exchange;
            this.muted = session.mutes(exchange.role());
            this.switchesReplies = exchange.role() == SessionRole.REPLY_MODE && ClientState.replyMode(exchange) != null;
        }

        void blockUnlessAnswered() {
            blocked = barrier == this;
            if (blocked && lock != null) {
                relay.locks.loosen(lock);
            }
            client.pump();
        }

        @Override
        @Nullable
        ClientOutput recipient() {
            return muted || switchesReplies ? null : output;
        }

        @Override
        void onReply(byte[] frame, boolean whole) {
            // In RESP2 a subscriber may do little else, and what it may is answered in another form.
            boolean restricted = session.isListening();
            exchange.answered(frame, whole);
            if (!session.isAdmitted() && exchange.isStateless()) {
                relay.demandsLogin =
                        exchange.failed() && (relay.demandsLogin || FrameReader.startsWith(frame, "-NOAUTH"));
            }
            session.observe(exchange);
            if (switchesReplies && (exchange.failed() ? !muted : "on".equals(ClientState.replyMode(exchange)))) {
                output.interject(frame);
            }
            router.noteSize(exchange);
            if (exchange.role() == SessionRole.STATELESS) {
                relay.sampleLatency(exchange);
            }
            if (blocked && lock != null) {
                relay.locks.afterWakingWrite(lock, this::journalWoken);
            } else if (restricted) {
                release();
                exchange.count(Reason.CONNECTION_STATE);
            } else {
                release();
                journalWriter.record(exchange);
            }
            land();
        }

        @Override
        void onLoss() {
            release();
            exchange.ranIn(session.identity().database(), session.identity().protocol());
            journalWriter.recordLoss(exchange, hungUp ? Reason.ABANDONED : Reason.PRIMARY_DOWN);
            client.disconnect();
            land();
        }

        /** The client may have begun a transaction since, which this is no part of. */
        private void journalWoken() {
            release();
            new JournalWriter(relay.journal).record(exchange);
        }

        private void release() {
            if (lock != null) {
                exchange.setRaced(relay.locks.release(lock));
            }
        }

        private void land() {
            callsInFlight--;
            bytesInFlight -= exchange.requestWeight();
            if (barrier == this) {
                passBarrier(exchange);
            }
            if (stopped && callsInFlight == 0) {
                journalWriter.abandonTransaction();
            } else if (input.wantsAttention()) {
                client.pumpSoon();
            }
        }
    }
}
