package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.check.Timing;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Line;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs a table's case in rounds, and has each round judged. The table's labels are:
 *
 * <ul>
 *   <li>{@code given}, which fills the empty database before a round, and {@code then}, which reads it afterwards;
 *   <li>{@code client}, which goes through its commands again and again;
 *   <li>{@code rival}, which does so from a random place on;
 *   <li>{@code late}, a client that starts at about the time when a timeout of 1 ms ends;
 *   <li>{@code leaves}, a client that sends its commands once and hangs up.
 * </ul>
 *
 * In a command, {@code #} stands for a number that the round has not had yet, and {@code %} for the round's number.
 */
final class Race {
    /*
     * One thread writes to every connection before it reads from any, which brings commands closer together than a
     * thread for each would. Three sorts of round look for three sorts of gap. Short bursts hit a long one, and leave a
     * history of a few lines. A trickle, paced by the server's own speed, lands between any two steps of a slow
     * command. Long bursts keep a server's threads busy on the same keys, for a gap of microseconds.
     */
    private static final int SHORT_ROUNDS = 30;
    private static final int LONG_ROUNDS = 6;
    private static final int LONG_BURST = 32;
    private static final int MAX_PAUSE_NANOS = 2_000_000;
    /** A thread cannot sleep for less. */
    private static final int MIN_PAUSE_NANOS = 100_000;

    /** A stream ID without its sequence number, a condition on a deadline, and XAUTOCLAIM's reply of three parts. */
    private static final Pattern SINCE_REDIS_7 =
            Pattern.compile("^XADD .*\\d-\\*|^P?EXPIRE.* (NX|XX|GT|LT)$|^XAUTOCLAIM ");

    /** Holds a round to a guarantee. */
    interface Judge {
        Optional<Violation> judge(Round round) throws IOException;
    }

    private record Client(String name, String label, List<String> script, RespConnection connection) {}

    private final Trial trial;
    private final List<Line> lines;
    private final RespConnection control;
    private final List<byte[][]> cleanUp;
    private final List<Client> clients = new ArrayList<>();
    private final Map<String, Operation> parsed = new HashMap<>();
    private int round;
    private long nanosPerOperation;

    private Race(Trial trial, List<Line> lines) throws IOException {
        this.trial = trial;
        this.lines = lines;
        this.control = trial.connect();
        this.cleanUp = trial.cleanUpAfter(
                trial.server(),
                lines.stream().flatMap(line -> line.commands().stream()).toList());
        for (Line line : lines) {
            if (List.of("client", "rival", "late").contains(line.label())) {
                String name = Character.toString('A' + clients.size());
                clients.add(new Client(name, line.label(), Operation.group(line.texts()), trial.connect()));
            }
        }
    }

    /** Reports the first violation. Long bursts are left out where clients wait for a timeout or hang up. */
    static void run(Trial trial, List<Line> lines, Judge judge) throws IOException {
        if (lines.stream().flatMap(line -> line.texts().stream()).anyMatch(SINCE_REDIS_7.asPredicate())) {
            trial.skipOnRedis62();
        }
        trial.dependsOn(Timing.RACES);
        Race race = new Race(trial, lines);
        boolean timed =
                lines.stream().anyMatch(line -> List.of("late", "leaves").contains(line.label()));
        for (; race.round < SHORT_ROUNDS + (timed ? 0 : LONG_ROUNDS); race.round++) {
            int length = timed ? 1 : race.round < SHORT_ROUNDS ? 1 + race.round % 3 : LONG_BURST;
            Optional<Violation> violation = race.play(length, race.round < SHORT_ROUNDS && race.round % 2 == 1, judge);
            if (violation.isPresent()) {
                violation.get().report(trial);
                break;
            }
        }
        race.control.abort();
        race.clients.forEach(client -> client.connection().abort());
    }

    private Optional<Violation> play(int length, boolean trickle, Judge judge) throws IOException {
        cleanUp.forEach(control::send);
        List<Operation> setUp = labelled("given");
        setUp.forEach(operation -> operation.send(control));
        for (int i = 0; i < cleanUp.size(); i++) {
            control.read();
        }
        List<Event> given = read(trial, "first", control, setUp);
        Optional<Violation> refusal = Violation.refusal(given.stream());
        if (refusal.isPresent()) {
            return refusal;
        }
        List<List<Operation>> bursts = IntStream.range(0, clients.size())
                .mapToObj(index -> burst(index, length, trickle))
                .toList();
        List<Operation> abandoned = labelled("leaves");
        long start = System.nanoTime();
        List<Integer> turns = turns(bursts, trickle);
        send(bursts, turns, abandoned, trickle);
        List<List<Event>> events = new ArrayList<>();
        for (int i = 0; i < clients.size(); i++) {
            events.add(new ArrayList<>());
            for (Operation operation : bursts.get(i)) {
                try {
                    Event event = operation
                            .read(clients.get(i).name(), clients.get(i).connection())
                            .asReadBy(trial);
                    if (!event.operation().equals(operation)) { // A part of the transaction was refused.
                        return Violation.refusal(Stream.of(event));
                    }
                    events.get(i).add(event);
                } catch (SocketTimeoutException e) {
                    return Optional.of(silence(clients.get(i), operation, events, e));
                }
            }
        }
        if (!trickle) {
            nanosPerOperation = (System.nanoTime() - start) / bursts.get(0).size();
        }
        List<Operation> reads = labelled("then");
        reads.forEach(operation -> operation.send(control));
        return judge.judge(new Round(
                given,
                turns.stream().distinct().map(events::get).toList(),
                abandoned,
                read(trial, "last", control, reads)));
    }

    /** A client makes whole passes through its commands. A rival stops anywhere, and in a trickle outlasts it. */
    private List<Operation> burst(int index, int length, boolean trickle) {
        Client client = clients.get(index);
        int size = client.script().size();
        boolean rival = client.label().equals("rival");
        int from = rival ? trial.random().nextInt(size) : 0;
        int count = !rival ? (length + size - 1) / size * size : trickle ? length + 3 : length;
        return IntStream.range(0, count)
                .mapToObj(i -> operation(client.script().get((from + i) % size), 100 * (index + 1) + i))
                .toList();
    }

    /** The clients' indexes, in the order in which they write. */
    private List<Integer> turns(List<List<Operation>> bursts, boolean trickle) {
        List<Integer> turns = new ArrayList<>();
        for (int i = 0; i < clients.size(); i++) {
            turns.addAll(Collections.nCopies(trickle ? bursts.get(i).size() : 1, i));
        }
        // Long bursts overlap whoever starts, and each new order of them would cost the model a hundred steps.
        if (round < SHORT_ROUNDS) {
            Collections.shuffle(turns, trial.random());
        }
        turns.sort(Comparator.comparing(this::isLate));
        return turns;
    }

    private void send(List<List<Operation>> bursts, List<Integer> turns, List<Operation> abandoned, boolean trickle)
            throws IOException {
        int hangUp = trial.random().nextInt(turns.size());
        RespConnection leaver = abandoned.isEmpty() ? null : trial.connect();
        if (leaver != null) {
            leaver.call("PING");
            abandoned.forEach(operation -> operation.send(leaver));
            leaver.flush();
        }
        int[] sent = new int[clients.size()];
        for (int turn = 0; turn < turns.size(); turn++) {
            int i = turns.get(turn);
            pause(isLate(i) ? MAX_PAUSE_NANOS : trickle ? Math.min(nanosPerOperation / 2, MAX_PAUSE_NANOS) : 0);
            if (leaver != null && turn == hangUp) {
                leaver.abort();
            }
            do {
                bursts.get(i).get(sent[i]++).send(clients.get(i).connection());
            } while (!trickle && sent[i] < bursts.get(i).size());
            clients.get(i).connection().flush();
        }
    }

    private boolean isLate(int index) {
        return clients.get(index).label().equals("late");
    }

    private void pause(long atMostNanos) {
        long nanos = (long) (trial.random().nextDouble() * atMostNanos);
        if (nanos >= MIN_PAUSE_NANOS) {
            Deadline.in(Duration.ofNanos(nanos)).await();
        }
    }

    /** A client that waits in vain is the server's fault, but the cause may be that it refused another's write. */
    private Violation silence(Client client, Operation operation, List<List<Event>> events, IOException cause) {
        List<Event> history = events.stream().flatMap(List::stream).toList();
        return Violation.refusal(history.stream())
                .orElse(new Violation(
                        operation.text(),
                        "client " + client.name() + " got no answer: a lost wake-up, or a deadlock",
                        history.stream().map(Event::line).toList(),
                        "a reply",
                        "(" + cause.getMessage() + ")"));
    }

    private List<Operation> labelled(String label) {
        return lines.stream()
                .filter(line -> line.label().equals(label))
                .flatMap(line -> Operation.group(line.texts()).stream())
                .map(text -> operation(text, 0))
                .toList();
    }

    private Operation operation(String text, int number) {
        return parsed.computeIfAbsent(
                text.replace("#", Integer.toString(number)).replace("%", Integer.toString(round)), Operation::of);
    }

    static List<Event> read(Trial trial, String client, RespConnection connection, List<Operation> operations)
            throws IOException {
        List<Event> events = new ArrayList<>();
        for (Operation operation : operations) {
            events.add(operation.read(client, connection).asReadBy(trial));
        }
        return events;
    }
}
