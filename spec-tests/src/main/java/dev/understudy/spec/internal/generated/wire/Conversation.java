package dev.understudy.spec.internal.generated.wire;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.GeneratedCase;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.expect.Excerpt;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a few clients send and when they read. It is held first with the reference, whose replies are kept, and then with
 * the target, which must give the same. It ends where they differ, since later replies may be out of step.
 */
final class Conversation {
    interface Script {
        void play(Conversation conversation) throws IOException;
    }

    /** A reply of the reference's, and the request that it answers. */
    private record Heard(Request request, Reply reply) {}

    /** Ends a conversation whose failure has been reported. */
    private static final class Ended extends IOException {
        private static final long serialVersionUID = 1L;
    }

    private static final Set<String> MESSAGE_KINDS = Set.of("message", "pmessage", "smessage", "invalidate");
    private static final Request NO_REQUEST = new Request(List.of(Ascii.bytes("receive")), "", 0);
    private static final int HISTORY = 8;
    private static final int LONG_PIPELINE = 100;

    /** A server may take in a whole pipeline before it answers, and gets one more timeout for so many commands. */
    private static final int COMMANDS_PER_TIMEOUT = 2500;

    private final Trial trial;
    private final Target server;
    private final boolean recording;
    /** What the reference said at each read. */
    private final Deque<List<Heard>> recorded;

    /** The latest writes, for a failure to show. */
    private final Deque<byte[][]> history = new ArrayDeque<>();

    private int clients;
    private boolean reportedWording;
    private @Nullable Client bystander;

    private Conversation(Trial trial, Target server, boolean recording, Deque<List<Heard>> recorded) {
        this.trial = trial;
        this.server = server;
        this.recording = recording;
        this.recorded = recorded;
    }

    static GeneratedCase.Body of(Script script) {
        return trial -> {
            Deque<List<Heard>> recorded = new ArrayDeque<>();
            try {
                script.play(new Conversation(trial, trial.reference(), true, recorded));
            } catch (IOException e) {
                throw trial.skip("the reference cannot run it: " + e.getMessage());
            }
            try {
                script.play(new Conversation(trial, trial.server(), false, recorded));
            } catch (Ended reported) {
                // The trial has the failure.
            }
        };
    }

    Protocol protocol() {
        return trial.protocol();
    }

    void dependsOn(Timing timing) {
        trial.dependsOn(timing);
    }

    Client connect() throws IOException {
        return new Client(trial.connect(server), "client-" + ++clients + ">");
    }

    /**
     * Lets the server read what has been written so far. A round trip on another connection does that without a pause,
     * and shows that half a request holds up nobody else.
     */
    void letItRead() throws IOException {
        bystander = bystander == null ? connect() : bystander;
        bystander.call("PING");
    }

    private static boolean isMessage(Reply reply) {
        return MESSAGE_KINDS.contains(Fields.text(Fields.get(reply, 0)));
    }

    private static String show(Reply reply) {
        return new Excerpt(null, false).show(reply, false);
    }

    private IOException fail(Request request, String detail, String expected, String actual) {
        if (recording) {
            return new IOException(Excerpt.of(request.command()) + " gave " + actual);
        }
        trial.fail(
                Excerpt.of(request.command()),
                detail,
                history.stream().map(Excerpt::of).toList(),
                expected,
                actual);
        return new Ended();
    }

    /** One connection. */
    final class Client {
        private final RespConnection connection;
        private final String name;
        /** An entry for each reply that is still to be read. */
        private final Deque<Request> unanswered = new ArrayDeque<>();

        private Client(RespConnection connection, String name) {
            this.connection = connection;
            this.name = name;
        }

        /** Sends the commands in one write, and reads their replies. */
        void call(String... lines) throws IOException {
            send(Request.all(lines));
            read();
        }

        /** Writes the requests, in a piece up to each of these offsets and one for the rest. */
        void send(List<Request> requests, int... cuts) throws IOException {
            String bytes = requests.stream().map(Request::bytes).collect(Collectors.joining());
            int from = 0;
            for (int cut : cuts) {
                write(bytes.substring(from, cut));
                letItRead();
                from = cut;
            }
            write(bytes.substring(from));
            for (Request request : requests) {
                for (int i = 0; i < request.replies(); i++) {
                    unanswered.add(request);
                }
            }
        }

        /** Reads every reply that is due. */
        void read() throws IOException {
            readWithMessages(0);
        }

        /** The same with so many messages, which keep their own order but may come anywhere among the replies. */
        void readWithMessages(int messages) throws IOException {
            read(unanswered.size() + messages);
        }

        void read(int count) throws IOException {
            if (recording) {
                List<Heard> heard = new ArrayList<>();
                for (int i = 0; i < count; i++) {
                    Reply reply = connection.read();
                    heard.add(new Heard(isMessage(reply) ? NO_REQUEST : nextUnanswered(), reply));
                }
                recorded.add(heard);
                return;
            }
            Deque<Heard> replies = new ArrayDeque<>();
            Deque<Heard> messages = new ArrayDeque<>();
            recorded.remove().forEach(each -> (isMessage(each.reply()) ? messages : replies).add(each));
            replies.forEach(each -> nextUnanswered());
            for (int i = 0; i < count; i++) {
                Heard next = (replies.isEmpty() ? messages : replies).element();
                Reply actual = receive(next.request(), next.reply(), 1 + (i == 0 ? count / COMMANDS_PER_TIMEOUT : 0));
                try {
                    compare(
                            (replies.isEmpty() || (isMessage(actual) && !messages.isEmpty()) ? messages : replies)
                                    .remove(),
                            actual);
                } catch (Ended ended) {
                    letItFinish(count - i - 1);
                    throw ended;
                }
            }
        }

        /** A slow server would else still be running the rest of a long pipeline during the next case. */
        private void letItFinish(int replies) {
            try {
                int left = replies > LONG_PIPELINE ? replies : 0;
                while (left > 0 && connection.poll(trial.timeouts().forDelivery()) != null) {
                    left--;
                }
            } catch (IOException gone) {
                // Nothing more runs on it then.
            }
        }

        /** Reads the next reply, which describes the server and so is held only to being no error. */
        Reply readAny() throws IOException {
            Request request = nextUnanswered();
            Reply reply = receive(request, null, 1);
            if (reply instanceof Reply.Err) {
                throw fail(request, "it was refused", "no error", show(reply));
            }
            return reply;
        }

        /** Reads every reply that is due, after which the server must close the connection. */
        void readToEnd() throws IOException {
            Request last = unanswered.getLast();
            read();
            String actual;
            try {
                actual = show(connection.read());
            } catch (EOFException | SocketException closed) {
                close();
                return;
            } catch (IOException e) {
                actual = "(" + e.getMessage() + ")";
            }
            throw fail(last, "the connection stayed open", "(the server closed the connection)", actual);
        }

        void close() {
            trial.abilities().hangUp(connection);
        }

        private Request nextUnanswered() {
            return unanswered.isEmpty() ? NO_REQUEST : unanswered.remove();
        }

        private void write(String bytes) throws IOException {
            if (this != bystander) {
                history.add(new byte[][] {Ascii.bytes(name), Ascii.bytes(bytes)});
            }
            if (history.size() > HISTORY) {
                history.remove();
            }
            connection.sendRaw(Ascii.bytes(bytes));
            connection.flush();
        }

        private Reply receive(Request request, @Nullable Reply expected, int timeouts) throws IOException {
            try {
                Reply early = timeouts > 1 ? connection.poll(trial.timeout().multipliedBy(timeouts - 1)) : null;
                return early == null ? connection.read() : early;
            } catch (IOException e) {
                if (recording) {
                    throw e;
                }
                trial.wentSilent(
                        request.command(), history.stream().map(Excerpt::of).toList(), expected, e);
                throw new Ended();
            }
        }

        /** An error that is only worded otherwise is reported once, and hides nothing that comes after it. */
        private void compare(Heard expected, Reply given) throws IOException {
            Reply actual = trial.asRead(expected.request().command(), given);
            if (!(ReplyComparison.exact(expected.reply(), actual) instanceof Difference difference)) {
                return;
            }
            boolean wording = difference.kind() == Kind.ERROR_WORDING;
            if (!wording || !reportedWording) {
                trial.differs(expected.request().command(), List.copyOf(history), difference, expected.reply(), actual);
            }
            if (!wording) {
                throw new Ended();
            }
            reportedWording = true;
        }
    }
}
