package dev.understudy.spec.internal.generated.dialogue;

import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Line;
import dev.understudy.spec.internal.generated.table.Transcripts;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Plays dialogues on one server. A line's label is a client's name, alone if the client is to send the commands and
 * read their replies, or with one of these:
 *
 * <ul>
 *   <li>{@code waits}: sends a command that blocks. {@code wakes} reads its reply, and {@code leaves} hangs up;
 *   <li>{@code saves}: keeps the reply, which later commands name as {@code $saved};
 *   <li>{@code needs}: if the last reply is 0, a key whose life is {@code $ttl} ms has expired too early, and the
 *       dialogue starts over with a longer life. {@code sleeps} lets that time pass, and {@code idles} some more.
 * </ul>
 *
 * The clients {@code given} and {@code then} set the dialogue up and read its end.
 */
final class Dialogue {
    /** Redis serves a waiter before the next command. A server that takes its time gets this long. */
    private static final Duration SETTLE = Duration.ofMillis(100);

    private static final Duration BLOCKING = Duration.ofSeconds(1);
    private static final Duration UNCOUNTED = Duration.ofMillis(5);
    private static final int MIN_LOOKS = 5;
    private static final Duration LIFE = Duration.ofMillis(10);
    /** Redis looks for expired keys ten times a second. */
    private static final Duration SWEEP = Duration.ofMillis(120);

    private static final long UNKNOWN = -1;

    /** Something that a client did. The reply is null where there is none to compare. */
    record Turn(String client, String text, @Nullable Reply reply) {
        String line() {
            return reply == null ? client + ": " + text : Transcripts.line(client, text, reply);
        }
    }

    /** What was said, and why it ended early if it did. Then the last turn is the one that got no answer. */
    record Transcript(List<Turn> turns, @Nullable IOException failure) {}

    private final Trial trial;
    private final Target server;
    private final RespConnection control;
    private final Map<String, RespConnection> clients = new HashMap<>();
    private final Map<String, String> waiting = new HashMap<>();
    private final List<Turn> turns = new ArrayList<>();
    private String saved = "";
    private Duration life = LIFE;
    private boolean patient;

    Dialogue(Trial trial, Target server) throws IOException {
        this.trial = trial;
        this.server = server;
        this.control = trial.connect(server);
    }

    /** With patience, it gives the server time to block, wake and drop its clients after each line. */
    Transcript play(List<Line> lines, boolean withPatience) throws IOException {
        patient = withPatience;
        for (life = patient ? SETTLE : LIFE; ; life = life.multipliedBy(4)) {
            turns.clear();
            IOException failure = null;
            boolean inTime = true;
            try {
                for (int i = 0; i < lines.size() && inTime; i++) {
                    inTime = perform(lines.get(i)) || life.compareTo(trial.timeout()) > 0;
                }
            } catch (IOException e) {
                failure = e;
            }
            cleanUp(lines, failure == null && inTime);
            if (inTime) {
                return new Transcript(List.copyOf(turns), failure);
            }
        }
    }

    /** Drops the clients, in case a dialogue that went wrong has left one of them in a transaction or with a watch. */
    void hangUp() {
        clients.values().forEach(RespConnection::abort);
        clients.clear();
        waiting.clear();
    }

    /** Returns false if a key expired too early. */
    private boolean perform(Line line) throws IOException {
        String[] label = line.label().split(" ", 2);
        String name = label[0];
        String verb = label.length == 1 ? "" : label[1];
        switch (verb) {
            case "waits" -> block(name, line.texts().get(0));
            case "wakes" -> {
                String text = waiting.get(name);
                wake(name, Objects.requireNonNull(text, name + " does not wait"));
                waiting.remove(name);
            }
            case "leaves" -> leave(name);
            case "sleeps" -> {
                turns.add(new Turn(name, "(lets more than $ttl ms pass)", null));
                Deadline.in(life.plus(patient ? SETTLE : Duration.ofMillis(2))).await();
            }
            case "idles" -> {
                turns.add(new Turn(name, "(waits for the server to remove expired keys)", null));
                Deadline.in(SWEEP).await();
            }
            case "", "saves", "needs" -> {
                Reply last = run(name, line.texts());
                if (verb.equals("saves") && last instanceof Reply.Bulk bulk) {
                    saved = CliQuoting.quote(bulk.bytes());
                    turns.set(
                            turns.size() - 1,
                            new Turn(name, line.texts().get(line.texts().size() - 1), null));
                }
                if (patient && !waiting.isEmpty() && !verb.equals("needs")) {
                    Deadline.in(SETTLE).await();
                }
                return !(verb.equals("needs") && last.equals(Reply.integer(0)));
            }
            default -> throw new IllegalArgumentException("no such label: " + line.label());
        }
        return true;
    }

    private Reply run(String name, List<String> texts) throws IOException {
        // Where a server hangs up on what it lacks, a pipeline would not show which command that was.
        if (texts.size() > 1 && trial.abilities().dropsConnections()) {
            run(name, texts.subList(0, 1));
            return run(name, texts.subList(1, texts.size()));
        }
        for (String text : texts) {
            client(name).send(command(text));
        }
        Reply last = Reply.OK;
        for (String text : texts) {
            last = read(name, text);
        }
        return last;
    }

    private Reply read(String name, String text) throws IOException {
        turns.add(new Turn(name, text, null));
        Reply reply = asRead(text, client(name).read());
        turns.set(turns.size() - 1, new Turn(name, text, reply));
        return reply;
    }

    private Reply asRead(String text, Reply reply) {
        return server.equals(trial.server()) ? trial.asRead(command(text), reply) : reply;
    }

    /** Only a patient run waits long, since what a hasty one misses is tried again. */
    private void wake(String name, String text) throws IOException {
        boolean ofTarget = server.equals(trial.server());
        Duration wait =
                !patient ? SETTLE.multipliedBy(2) : ofTarget ? trial.timeouts().forDelivery() : trial.timeout();
        Reply reply = client(name).poll(wait);
        turns.add(new Turn(name, text, reply));
        if (reply == null) {
            if (patient && ofTarget) {
                trial.timeouts().missedDelivery();
            }
            throw new SocketTimeoutException("no reply within " + wait.toMillis() + " ms");
        }
    }

    private void block(String name, String text) throws IOException {
        turns.add(new Turn(name, text + " (blocks)", null));
        RespConnection client = client(name);
        long before = blockedClients();
        client.send(command(text));
        client.flush();
        waiting.put(name, text);
        awaitCount(before, 1);
    }

    private void leave(String name) throws IOException {
        turns.add(new Turn(name, "(hangs up)", null));
        long before = blockedClients();
        trial.abilities().hangUp(client(name));
        clients.remove(name);
        if (waiting.remove(name) != null) {
            awaitCount(before, -1);
        }
    }

    /** Waits until the server's count of blocked clients has moved. One that keeps no count gets a fixed time. */
    private void awaitCount(long before, int direction) throws IOException {
        if (before == UNKNOWN) {
            Deadline.in(patient ? SETTLE.multipliedBy(2) : UNCOUNTED).await();
            return;
        }
        // Redis needs two looks at most, however slow it is: the first may be read along with the command, and before
        // it.
        Deadline deadline = Deadline.in(patient ? BLOCKING : Duration.ZERO);
        for (int looks = 1; (blockedClients() - before) * direction <= 0; looks++) {
            if (looks > 1 && !deadline.allowsRetry() && looks > MIN_LOOKS) {
                return;
            }
        }
    }

    private long blockedClients() throws IOException {
        String count = Info.of(control.call("INFO", "clients")).get("blocked_clients");
        return count.matches("\\d{1,9}") ? Long.parseLong(count) : UNKNOWN;
    }

    private void cleanUp(List<Line> lines, boolean finished) throws IOException {
        if (!finished) {
            hangUp();
        }
        for (byte[][] command : trial.cleanUpAfter(
                server, lines.stream().flatMap(line -> line.commands().stream()).toList())) {
            control.call(command);
        }
    }

    private byte[][] command(String text) {
        return CliQuoting.split(
                text.replace("$ttl", Long.toString(life.toMillis())).replace("$saved", saved));
    }

    private RespConnection client(String name) throws IOException {
        RespConnection client = clients.get(name);
        if (client == null) {
            client = trial.connect(server);
            // Once it is answered the server has accepted the connection, and reads it as promptly as the others.
            client.call("PING");
            clients.put(name, client);
        }
        return client;
    }
}
