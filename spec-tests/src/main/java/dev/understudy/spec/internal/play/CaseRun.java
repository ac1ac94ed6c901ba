package dev.understudy.spec.internal.play;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.fixture.Expected;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** One run of one case on one server. */
final class CaseRun {

    private final Player player;
    private final Target server;

    private final ServerReset reset;
    private final ReplyTimeouts timeouts;
    private final CaseSteps script;
    private final Protocol protocol;
    private final BiFunction<byte[][], Reply, Reply> asRead;
    private final Map<String, CaseClient> clients = new HashMap<>();
    private final Map<String, byte[]> saved = new HashMap<>();
    /** Whether each command so far had one reply and nothing else is due. */
    private boolean plain;

    private boolean offScript;
    private boolean hasState;

    CaseRun(
            Player player,
            ServerReset reset,
            ReplyTimeouts timeouts,
            CaseSteps script,
            Protocol protocol,
            BiFunction<byte[][], Reply, Reply> asRead) {
        this.asRead = asRead;
        this.player = player;
        this.server = player.server();
        this.reset = reset;
        this.timeouts = timeouts;
        this.script = script;
        this.protocol = protocol;
        this.plain = !script.uses(Trait.UNPROMPTED);
    }

    /** The answer to each step, up to the first after which the rest would mean nothing. */
    List<Answer> run() {
        List<Answer> answers = new ArrayList<>(script.size());
        try {
            for (int index = 0; index < script.size(); index++) {
                Answer answer = perform(index);
                answers.add(answer);
                if (!script.isMet(index, answer, server.server())) {
                    offScript = true;
                    if (script.isSetup(index)
                            || answer.reply() == null
                            || player.abilities().refusalIn(answer) != null) {
                        break;
                    }
                }
            }
        } finally {
            clients.values().forEach(client -> client.connection().abort());
        }
        return answers;
    }

    /** Whether the next case could tell if one of this one's clients were still there. */
    boolean leavesClientsBehind() {
        return !plain;
    }

    private Answer perform(int index) {
        Action action = script.step(index).action();
        try {
            if (action instanceof Action.Exchange exchange) {
                return exchange(index, exchange);
            } else if (action instanceof Action.Close close) {
                disconnect(close.client());
                reset.awaitClients(clients.size());
            } else if (action instanceof Action.Wait wait) {
                Deadline.in(wait.duration()).await();
            }
            return new Answer.Replied(protocol, List.of());
        } catch (IOException e) {
            plain = false;
            if (e instanceof SocketTimeoutException) {
                timeouts.hung(script.command(index));
                player.reportOverdue(script.command(index));
            }
            return new Answer.Broken(protocol, e);
        }
    }

    private Answer exchange(int index, Action.Exchange action) throws IOException {
        CaseClient client = clients.get(action.client());
        if (client == null) {
            client = new CaseClient(player.connect(protocol, command -> {}), protocol, player.control());
            clients.put(action.client(), client);
        }
        try {
            Answer answer =
                    action instanceof Action.Run run ? command(index, run, client) : other(index, action, client);
            plain &= action instanceof Action.Run && answer.reply() != null;
            if (plain && client.connection().hasUnreadBytes()) {
                throw new IOException("more bytes came after the reply");
            }
            timeouts.answered(script.command(index));
            hasState |= Abilities.leavesState(script.command(index));
            if (player.abilities().closesAfterError() && !hasState && answer.reply() instanceof Reply.Err) {
                clients.remove(action.client(), client);
                client.connection().abort();
            }
            return answer;
        } catch (EOFException | SocketException closed) {
            clients.remove(action.client(), client);
            client.connection().abort();
            return new Answer.Closed(client.protocol());
        }
    }

    private Answer command(int index, Action.Run run, CaseClient client) throws IOException {
        byte[][] command = withSavedValues(script.command(index));
        Expected expected = script.step(index).expectedOf(server.server());
        // Once the case has gone wrong, what a command waits for may never come.
        boolean inVain = offScript && (run.eventually() || Timeout.longestWaitMillis(command) > 0);
        Duration wait = inVain ? timeouts.brief().multipliedBy(4) : timeouts.forReplyTo(command);
        Deadline deadline = Deadline.in(wait);
        Answer answer;
        do {
            client.connection().send(command);
            if (expected != null) {
                answer = readAsExpected(expected, client, wait, true);
            } else if (script.isSetup(index)) {
                answer = client.read(1, wait);
            } else {
                answer = client.discover(command, script.isAnsweredLater(index, run.client()), wait);
            }
            answer = client.inProtocolAfter(command, answer);
            Reply reply = answer.reply();
            if (reply != null) {
                answer = new Answer.Replied(answer.protocol(), List.of(asRead.apply(command, reply)));
            }
        } while (run.eventually() && !script.isMet(index, answer, server.server()) && deadline.allowsRetry());
        if (run.save() != null) {
            saved.put("$" + run.save(), Ascii.bytes(Fields.text(answer.reply())));
        }
        return answer;
    }

    private Answer other(int index, Action.Exchange action, CaseClient client) throws IOException {
        if (action instanceof Action.Send send) {
            client.connection().sendRaw(Ascii.bytes(send.bytes()));
        }
        Expected expected = script.step(index).expectedOf(server.server());
        Duration wait = offScript ? timeouts.brief() : timeouts.forDelivery();
        if (expected != null) {
            return readAsExpected(expected, client, wait, false);
        }
        return action instanceof Action.Send ? client.discoverRaw(timeouts.brief()) : client.discoverNext(wait);
    }

    private static Answer readAsExpected(Expected expectation, CaseClient client, Duration wait, boolean oneCommand)
            throws IOException {
        Expected expected = expectation.in(client.protocol());
        if (expected == Expected.Event.BLOCKS) {
            return client.awaitBlock();
        }
        int count =
                expected instanceof Expected.Replies several ? several.replies().size() : 1;
        return oneCommand ? client.readToCommand(count, wait) : client.read(count, wait);
    }

    private byte[][] withSavedValues(byte[][] command) {
        return saved.isEmpty()
                ? command
                : Arrays.stream(command)
                        .map(argument -> saved.getOrDefault(new String(argument, UTF_8), argument))
                        .toArray(byte[][]::new);
    }

    private void disconnect(String name) {
        CaseClient client = clients.remove(name);
        if (client != null) {
            player.abilities().hangUp(client.connection());
        }
    }
}
