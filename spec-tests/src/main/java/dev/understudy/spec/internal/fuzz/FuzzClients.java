package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.fuzz.generate.FuzzStep;
import dev.understudy.spec.internal.play.Abilities;
import dev.understudy.spec.internal.play.ControlConnection;
import dev.understudy.spec.internal.play.Deadline;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * One sequence's clients on one server. A step ends only when all that it caused has arrived: a listener has had the
 * answer to a PING sent after it, and the server counts as many blocked clients as are still unanswered.
 */
final class FuzzClients implements Closeable {
    private static final Reply MARKER = Reply.bulk("understudy: end of step");

    /** A step causes a few pushes. A server that never stops must not fill our memory. */
    private static final int MOST_PUSHES = 10_000;

    private final FuzzedServer server;
    private final Protocol protocol;
    private final Map<String, RespConnection> others = new HashMap<>();
    private final Set<String> blocked = new TreeSet<>();
    /** The blocked clients that are not ours. */
    private long blockedBefore;

    private final Queue<Reply> readAhead = new ArrayDeque<>();
    private @Nullable IOException failureAhead;

    FuzzClients(FuzzedServer server, Protocol protocol) {
        this.server = server;
        this.protocol = protocol;
    }

    boolean isBlocked(String client) {
        return blocked.contains(client);
    }

    /** Whether the server has run steps that have not been played yet. */
    boolean isAhead() {
        return !readAhead.isEmpty();
    }

    /** Whether no client is blocked or listens, so that a plain command delivers nothing. */
    boolean isQuiet() {
        return blocked.isEmpty() && others.keySet().stream().noneMatch(FuzzStep::listens);
    }

    /**
     * Pipelines the plain commands by one client with which these steps start, unless that has been done. They must be
     * the next to be played, and the clients {@linkplain #isQuiet quiet}. A failure is kept for the first step that
     * has no reply.
     */
    void runAhead(List<FuzzStep> steps) {
        String client = steps.get(0).client();
        if (!readAhead.isEmpty() || failureAhead != null || FuzzStep.listens(client)) {
            return;
        }
        List<byte[][]> commands = steps.stream()
                .takeWhile(
                        step -> step instanceof FuzzStep.Plain && step.client().equals(client) && !step.mayBlock())
                .map(FuzzStep::command)
                .toList();
        try {
            for (byte[][] command : commands) {
                server.willRun(command);
                connection(client).send(command);
            }
            while (readAhead.size() < commands.size()) {
                readAhead.add(connection(client).read());
            }
        } catch (IOException e) {
            failureAhead = e;
        }
    }

    /**
     * Plays a step. A client that is still blocked hangs up first, and connects again.
     *
     * @param due what the reference delivered. A server may deliver after it has replied, so as much is waited for
     * @param patience for how long
     */
    StepResult play(FuzzStep step, Map<String, List<Reply>> due, Duration patience) throws IOException {
        if (!readAhead.isEmpty()) {
            return new StepResult(readAhead.remove(), Map.of(), 0, 1);
        } else if (failureAhead != null) {
            throw failureAhead;
        }
        String client = step.client();
        if (isBlocked(client)) {
            hangUp(client);
        }
        byte[][] command = step.command();
        RespConnection connection = connection(client);
        server.willRun(command);
        Map<String, List<Reply>> delivered = new TreeMap<>();
        List<Reply> own = new ArrayList<>();
        delivered.put(client, own);
        Reply reply = null;
        int calls = 1;
        if (step instanceof FuzzStep.FullScan) {
            FollowedScan scan = FollowedScan.follow(command, connection);
            reply = scan.reply();
            calls = scan.calls();
        } else if (step.mayBlock()) {
            blockedBefore = blocked.isEmpty() ? server.blockedClients() : blockedBefore;
            connection.send(command);
            connection.flush();
            blocked.add(client);
        } else if (Traits.of(command).session() == SessionRole.SUBSCRIPTION) {
            connection.send(command);
        } else {
            reply = call(client, command);
            while (reply instanceof Reply.Push && FuzzStep.listens(client)) {
                keep(reply, own);
                reply = connection.read();
            }
        }
        int beforeReply = own.size();
        Deadline deadline = Deadline.in(patience);
        awaitWoken(delivered, due.keySet(), deadline);
        for (String listener : others.keySet()) {
            if (FuzzStep.listens(listener)) {
                List<Reply> pushes = delivered.computeIfAbsent(listener, name -> new ArrayList<>());
                awaitPushes(connection(listener), pushes, due.getOrDefault(listener, List.of()), deadline);
            }
        }
        delivered.values().removeIf(List::isEmpty);
        int answers = reply == null ? delivered.getOrDefault(client, own).size() : beforeReply;
        return new StepResult(reply, delivered, answers, calls);
    }

    /** Leaves nothing on the server, but for data, that the next sequence could see. */
    void finish() throws IOException {
        for (String client : List.copyOf(blocked)) {
            hangUp(client);
        }
        RespConnection subscriber = others.get(FuzzStep.SUBSCRIBER);
        if (subscriber != null) {
            for (String kind : List.of("", "P", "S")) {
                subscriber.send(RespConnection.command(kind + "UNSUBSCRIBE"));
            }
            readToMarker(subscriber, new ArrayList<>());
        }
        if (server.player().abilities().dropsConnections()) {
            server.close(); // It would hang up on a DISCARD that it lacks or refuses.
        } else {
            RespConnection main = server.connection(protocol);
            main.send(Commands.DISCARD);
            main.call(Commands.UNWATCH);
            main.read();
        }
        server.restoreEvents();
    }

    @Override
    public void close() {
        others.values().forEach(RespConnection::abort);
    }

    /** However the server says that it lacks a command, it is put in words that the comparison knows. */
    private Reply call(String client, byte[][] command) throws IOException {
        Abilities abilities = server.player().abilities();
        try {
            Reply reply = connection(client).call(command);
            if (abilities.closesAfterError() && reply instanceof Reply.Err) {
                server.close();
                others.remove(client);
            }
            boolean inOwnWords = Refusal.of(reply) == null
                    && abilities.refusalIn(new Answer.Replied(protocol, List.of(reply))) != null;
            return inOwnWords ? new Reply.Err("ERR unsupported command: " + Fields.text(reply)) : reply;
        } catch (EOFException | SocketException closed) {
            if (!abilities.hangsUp() || !server.isAlive()) {
                throw closed;
            }
            others.remove(client);
            return ControlConnection.HUNG_UP;
        }
    }

    private RespConnection connection(String client) throws IOException {
        if (client.equals(FuzzStep.MAIN)) {
            return server.connection(protocol);
        }
        RespConnection connection = others.get(client);
        if (connection == null) {
            connection = server.connectAnother(protocol);
            others.put(client, connection);
        }
        return connection;
    }

    private void hangUp(String client) throws IOException {
        connection(client).close();
        others.remove(client);
        blocked.remove(client);
        Deadline deadline = Deadline.in(server.timeout());
        while (server.blockedClients() - blockedBefore > blocked.size()) {
            if (deadline.hasPassed()) {
                throw new IOException("a client that hung up still counts as blocked");
            }
        }
    }

    private void awaitWoken(Map<String, List<Reply>> delivered, Set<String> due, Deadline patience) throws IOException {
        Deadline deadline = Deadline.in(server.timeout());
        while (!blocked.isEmpty()) {
            boolean counted = server.blockedClients() - blockedBefore == blocked.size();
            if (counted && (blocked.stream().noneMatch(due::contains) || patience.hasPassed())) {
                return;
            } else if (!counted && deadline.hasPassed()) {
                throw new IOException("a client is neither answered nor counted as blocked");
            }
            for (String client : List.copyOf(blocked)) {
                Reply reply = connection(client).poll(Duration.ZERO);
                if (reply != null) {
                    delivered.put(client, List.of(reply));
                    blocked.remove(client);
                }
            }
        }
    }

    private static void awaitPushes(RespConnection listener, List<Reply> pushes, List<Reply> due, Deadline patience)
            throws IOException {
        readToMarker(listener, pushes);
        int wanted = StepResult.comparable(due).size();
        while (StepResult.comparable(pushes).size() < wanted && !patience.hasPassed()) {
            keep(listener.poll(Duration.ofNanos(patience.nanoTime() - System.nanoTime())), pushes);
        }
    }

    private static void readToMarker(RespConnection listener, List<Reply> pushes) throws IOException {
        Reply reply = listener.call("PING", Fields.text(MARKER));
        while (!reply.equals(MARKER) && !MARKER.equals(Fields.get(reply, 1))) {
            keep(reply, pushes);
            reply = listener.read();
        }
    }

    private static void keep(@Nullable Reply push, List<Reply> pushes) throws IOException {
        if (pushes.size() == MOST_PUSHES) {
            throw new IOException("more than " + MOST_PUSHES + " pushes for one command");
        } else if (push != null) {
            pushes.add(push);
        }
    }
}
