package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client's commands for one slot, kept in order for each key while the slot moves.
 *
 * <p>Commands on one key may be in flight together: once a node has turned one away, the key is not there, and it
 * turns away the rest. Those are sent again one at a time. Nothing follows a command on several keys, which can be
 * turned away while one of its keys is still served. Only what a node has turned away is ever sent again.
 */
final class SlotQueue {
    private static final byte[][] ASKING = RespConnection.command("ASKING");
    private static final int PROMPT_ATTEMPTS = 3;
    private static final int MAX_ATTEMPTS = 1000;
    private static final int REST_MILLIS = 10;

    /** One try at a command, on the node given. */
    interface Attempt {
        /** Runs {@code introduce} just before it sends the command, or the transaction. */
        void make(NodeLink link, Runnable introduce, Consumer<byte[]> then);
    }

    private static final class Request {
        final byte @Nullable [] key;
        final Attempt attempt;
        final Consumer<byte[]> then;

        @Nullable
        Redirection redirection;

        int attempts;
        int asks;

        Request(byte @Nullable [] key, Attempt attempt, Consumer<byte[]> then) {
            this.key = key;
            this.attempt = attempt;
            this.then = then;
        }
    }

    private final int slot;
    private final ClusterGateway gateway;
    private final NodeLinks links;
    private final Runnable onEmpty;
    private final Deque<Request> waiting = new ArrayDeque<>(2);
    private final Deque<Request> redirected = new ArrayDeque<>(2);
    private @Nullable NodeLink link;
    private int inFlight;
    private boolean mayBeFollowed;
    private boolean resting;

    SlotQueue(int slot, ClusterGateway gateway, NodeLinks links, Runnable onEmpty) {
        this.slot = slot;
        this.gateway = gateway;
        this.links = links;
        this.onEmpty = onEmpty;
    }

    /** @param key the command's only key, or null if nothing may follow it before it is answered */
    void add(byte @Nullable [] key, Attempt attempt, Consumer<byte[]> then) {
        waiting.add(new Request(key, attempt, then));
        advance();
    }

    /** Where its commands were last sent. */
    @Nullable
    NodeLink link() {
        return link;
    }

    private void advance() {
        if (resting || links.isClosed()) {
            return;
        }
        if (!redirected.isEmpty()) {
            if (inFlight == 0) {
                resend(redirected.remove());
            }
            return;
        }
        while (!waiting.isEmpty() && (inFlight == 0 || (mayBeFollowed && owner().equals(link)))) {
            send(waiting.remove(), owner(), false);
        }
        if (inFlight == 0) {
            onEmpty.run();
        }
    }

    private NodeLink owner() {
        Endpoint owner = gateway.topology().owner(slot);
        return owner == null ? links.home() : links.to(owner);
    }

    /** Where a port alone fits several masters, each is tried in turn: a wrong one turns the command away. */
    private void resend(Request request) {
        Redirection redirection = Objects.requireNonNull(request.redirection);
        List<Endpoint> named = gateway.topology().mastersAt(redirection.address());
        if (!redirection.address().isEmpty() && (named.isEmpty() || !redirection.once())) {
            gateway.refreshSoon();
        }
        if (redirection.once() && !named.isEmpty()) {
            send(request, links.to(named.get(request.asks++ % named.size())), true);
            return;
        } else if (named.size() == 1) {
            gateway.topology().assign(slot, named.get(0));
        }
        send(request, owner(), false);
    }

    private void send(Request request, NodeLink to, boolean asking) {
        link = to;
        inFlight++;
        mayBeFollowed = request.key != null && request.attempts == 0;
        request.attempts++;
        Runnable introduce = asking ? () -> to.tell(ASKING) : () -> {};
        request.attempt.make(to, introduce, reply -> onReply(request, reply));
    }

    private void onReply(Request request, byte[] reply) {
        inFlight--;
        request.redirection = Redirection.in(reply, slot);
        if (request.redirection == null) {
            giveUpThoseOvertakenBy(request);
            request.then.accept(reply);
        } else if (request.attempts == MAX_ATTEMPTS) {
            giveUp(request);
        } else if (request.attempts == 1) {
            redirected.addLast(request);
        } else {
            redirected.addFirst(request);
            if (request.attempts >= PROMPT_ATTEMPTS) {
                rest();
            }
        }
        advance();
    }

    /** A node that was given the slot between two commands has run the second. The first must not run after it. */
    private void giveUpThoseOvertakenBy(Request served) {
        if (served.attempts == 1 && !redirected.isEmpty()) {
            List<Request> overtaken = redirected.stream()
                    .filter(earlier -> served.key == null || Arrays.equals(earlier.key, served.key))
                    .toList();
            redirected.removeAll(overtaken);
            overtaken.forEach(this::giveUp);
        }
    }

    private void giveUp(Request request) {
        request.then.accept(
                FrameReader.error("TRYAGAIN slot " + slot + " is being moved, and the command was not run"));
    }

    private void rest() {
        resting = true;
        Loops.after(gateway.loop, REST_MILLIS, () -> {
            resting = false;
            advance();
        });
    }
}
