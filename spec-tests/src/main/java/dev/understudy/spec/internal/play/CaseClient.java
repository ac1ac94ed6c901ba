package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.expect.Answer;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One of a case's connections. It knows the ways to read an answer, with and without an expectation to go by. */
final class CaseClient implements AutoCloseable {
    /** How long nothing must arrive to count as nothing, where no counter can tell. */
    private static final Duration QUIET = Duration.ofMillis(50);
    /** How long a server gets to count a client as blocked. */
    private static final Duration BLOCKING = Duration.ofSeconds(1);

    private static final String MARKER = "understudy: end of replies";

    private final RespConnection connection;
    private final ControlConnection control;
    private Protocol protocol;
    private boolean blocked;

    CaseClient(RespConnection connection, Protocol protocol, ControlConnection control) {
        this.connection = connection;
        this.protocol = protocol;
        this.control = control;
    }

    Protocol protocol() {
        return protocol;
    }

    RespConnection connection() {
        return connection;
    }

    /** Reads so many replies, or with 0 whatever comes unasked.  */
    Answer read(int count, Duration wait) throws IOException {
        if (count == 0) {
            return replied(connection.poll(QUIET));
        }
        return readOn(List.of(), count, wait);
    }

    private Answer readOn(List<Reply> soFar, int count, Duration wait) throws IOException {
        List<Reply> replies = new ArrayList<>(soFar);
        while (replies.size() < count) {
            Reply reply = connection.poll(wait);
            if (reply == null && replies.isEmpty()) {
                String what = connection.hasUnreadBytes() ? "the reply was not complete" : "no reply";
                throw new SocketTimeoutException(what + " within " + wait.toMillis() + " ms");
            } else if (reply == null) {
                break;
            }
            replies.add(reply);
        }
        blocked = false;
        return new Answer.Replied(protocol, replies);
    }

    /** Reads so many replies to one command, or the one with which it is refused. */
    Answer readToCommand(int count, Duration wait) throws IOException {
        Answer first = read(Math.min(count, 1), wait);
        Reply reply = first.reply();
        return count <= 1 || reply == null || Refusal.of(reply) != null ? first : readOn(List.of(reply), count, wait);
    }

    /** Sends what is queued, and returns when it is answered or the server counts one more blocked client. */
    Answer awaitBlock() throws IOException {
        long before = control.clients("blocked_clients");
        connection.flush();
        Deadline deadline = Deadline.in(before == ControlConnection.UNKNOWN ? QUIET.multipliedBy(2) : BLOCKING);
        while (true) {
            boolean counted = before != ControlConnection.UNKNOWN && control.clients("blocked_clients") > before;
            Reply reply = connection.poll(Duration.ZERO);
            if (reply != null) {
                return replied(reply);
            }
            if (counted || deadline.hasPassed()) {
                blocked = true;
                return new Answer.Blocked(protocol);
            }
        }
    }

    /** Finds out how a command is answered, however many replies that takes. */
    Answer discover(byte[][] command, boolean answeredLater, Duration wait) throws IOException {
        if (blocked) {
            throw new IOException("the client is still blocked; give this step another 'client'");
        }
        Answer first = answeredLater && Timeout.longestWaitMillis(command) > 0 ? awaitBlock() : awaitReply(wait);
        Reply reply = first.reply();
        if (reply == null) {
            return first;
        }
        List<Reply> replies = new ArrayList<>(List.of(reply));
        if (Traits.of(command).session() == SessionRole.SUBSCRIPTION) {
            if (reply instanceof Reply.Aggregate) {
                readUpToMarker(replies);
            }
        } else {
            while (replies.get(replies.size() - 1) instanceof Reply.Push) {
                replies.add(connection.read());
            }
        }
        return new Answer.Replied(protocol, replies);
    }

    /** Raw bytes may hold any number of commands, so this reads until the server falls quiet. */
    Answer discoverRaw(Duration wait) throws IOException {
        List<Reply> replies = new ArrayList<>();
        try {
            for (Reply reply = connection.poll(wait); reply != null; reply = connection.poll(wait)) {
                replies.add(reply);
            }
        } catch (EOFException | SocketException closed) {
            if (replies.isEmpty()) {
                throw closed;
            }
        }
        return new Answer.Replied(protocol, replies);
    }

    /** The next reply, if any comes. */
    Answer discoverNext(Duration wait) throws IOException {
        Reply reply = connection.poll(wait);
        blocked &= reply == null;
        return replied(reply);
    }

    /** Follows a change of protocol. It takes effect with the reply to the command that asks for it. */
    Answer inProtocolAfter(byte[][] command, Answer answer) {
        Protocol before = protocol;
        Reply reply = answer.reply();
        if (Arguments.is(command, 0, "hello") && command.length > 1 && reply instanceof Reply.Aggregate) {
            protocol = Arguments.is(command, 1, "3") ? Protocol.RESP3 : Protocol.RESP2;
        } else if (Arguments.is(command, 0, "reset") && reply instanceof Reply.Status) {
            protocol = Protocol.RESP2;
        }
        return protocol == before ? answer : replied(reply);
    }

    @Override
    public void close() {
        connection.close();
    }

    private Answer awaitReply(Duration wait) throws IOException {
        Reply reply = connection.poll(wait);
        blocked = reply == null && control.clients("blocked_clients") > 0;
        return blocked ? new Answer.Blocked(protocol) : replied(reply);
    }

    /** A subscriber may PING, and the echo comes after every confirmation. */
    private void readUpToMarker(List<Reply> replies) throws IOException {
        Reply marker = Reply.bulk(MARKER);
        Reply reply = connection.call("PING", MARKER);
        while (!reply.equals(marker) && !marker.equals(Fields.get(reply, 1))) {
            replies.add(reply);
            reply = connection.read();
        }
    }

    private Answer replied(@Nullable Reply reply) {
        return new Answer.Replied(protocol, reply == null ? List.of() : List.of(reply));
    }
}
