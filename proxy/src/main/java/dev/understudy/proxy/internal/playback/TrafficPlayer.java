package dev.understudy.proxy.internal.playback;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Identity;
import dev.understudy.proxy.internal.capture.RecordedCommand;
import dev.understudy.proxy.internal.capture.Traffic;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.resp.Protocol;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Follows each recorded client's state, and makes turns of its commands. What it decides rests on the recording alone, and
 * never on a reply, so it can run ahead of the servers.
 *
 * <p>A transaction is played at its EXEC. A blocking command is played, without waiting, after the next write to one of its
 * keys, or else just before its client's next command.
 */
final class TrafficPlayer implements Traffic {
    /** MONITOR does not show that a client has left, so past this many the longest idle is taken to have. */
    private static final int MAX_CLIENTS = 1 << 16;

    /** Of the clients that watch keys, and of those that subscribe. Each takes a connection to the reference. */
    private static final int MAX_CONNECTIONS = 256;

    /** Towards a round's length. What a script stored is compared after its round, and may be gone if that is long. */
    private static final int SCRIPT_COST = 64;

    private final Screening screening;
    private final ReferenceFeed feed;
    private final Rounds rounds;
    private final ReferenceScripts scripts;

    private final int databases;
    private final Deadlines deadlines = new Deadlines(InstantSource.system());
    private final BlockedClients blocked = new BlockedClients();
    private final Map<Object, RecordedClient> clients = new LinkedHashMap<>(16, 0.75f, true);
    private final RecordedClient anonymous = new RecordedClient();
    private final Deque<ReferenceConnection> idleWatchers = new ArrayDeque<>();
    private int watchers;
    private int listeners;
    private boolean timesNext;

    /** @param databases how many the reference has */
    TrafficPlayer(Screening screening, ReferenceFeed feed, Rounds rounds, ReferenceScripts scripts, int databases) {
        this.screening = screening;
        this.feed = feed;
        this.rounds = rounds;
        this.scripts = scripts;

        this.databases = databases;
    }

    /** Has the next command or transaction played alone, to learn how long each server takes. */
    void timeNext() {
        timesNext = true;
    }

    @Override
    public void command(RecordedCommand recorded) {
        RecordedClient client = clientOf(recorded.client());
        Exchange exchange = screening.exchange(recorded.command());
        endWaits(client);
        if (client.transaction == null) {
            client.database = recorded.database() == RecordedCommand.UNTOLD ? client.database : recorded.database();
            client.protocol = requireNonNullElse(recorded.protocol(), client.protocol);
        }
        KnownScript script = exchange.script();
        Reason objection = client.database < databases ? screening.objection(exchange) : Reason.UNSUPPORTED_SESSION;
        if (objection == null && script != null) {
            objection = scripts.prepare(exchange, script);
        }
        if (objection == null) {
            deadlines.move(exchange.command(), exchange.traits(), recorded.micros());
            take(client, exchange);
        } else if (objection == Reason.UNKNOWN_SCRIPT && recorded.calls().isEmpty()) {
            client.unknownCall = exchange;
        } else {
            screening.skip(exchange, objection);
        }
        if (objection == Reason.UNKNOWN_SCRIPT) {
            recorded.calls()
                    .forEach(call -> command(new RecordedCommand(
                            call.micros(), recorded.client(), call.database(), null, call.command(), List.of())));
        } else if (recorded.client() != null
                && (exchange.role() == SessionRole.QUIT || exchange.role() == SessionRole.RESET)) {
            left(recorded.client());
        }
    }

    @Override
    public void script(byte[] source) {
        screening.learn(source);
    }

    @Override
    public void interrupted(Object name) {
        RecordedClient client = clients.get(name);
        if (client != null) {
            endWaits(client);
            abandonTransaction(client);
        }
    }

    @Override
    public void left(Object name) {
        RecordedClient client = clients.remove(name);
        if (client != null) {
            disconnect(client);
        }
    }

    /** The recording has ended. */
    void finish() {
        clients.values().forEach(this::endWaits);
        disconnect(anonymous);
        clients.values().forEach(this::disconnect);
        rounds.finish();
    }

    private RecordedClient clientOf(@Nullable Object name) {
        RecordedClient client = name == null ? anonymous : clients.get(name);
        if (client == null) {
            if (clients.size() == MAX_CLIENTS) {
                left(clients.keySet().iterator().next());
            }
            client = new RecordedClient();
            clients.put(requireNonNull(name), client);
        }
        return client;
    }

    private void take(RecordedClient client, Exchange exchange) {
        if (client.transaction != null) {
            queue(client, client.transaction, exchange);
            return;
        }
        switch (exchange.role()) {
            case MULTI -> {
                client.transaction = new ArrayList<>(List.of(exchange));
                client.transactionWeight = 0;
            }
            // Its MULTI came before the recording, or was lost.
            case EXEC, DISCARD -> screening.skip(exchange, Reason.CONNECTION_STATE);
            case SUBSCRIPTION -> subscribe(client, exchange);
            case WATCH -> watch(client, exchange);
            case UNWATCH -> {
                unwatch(client);
                play(client, exchange);
            }
            case HELLO -> {
                if (Arguments.is(exchange.command(), 1, "2") || Arguments.is(exchange.command(), 1, "3")) {
                    switchProtocol(
                            client, Identity.INITIAL.after(exchange.command()).protocol());
                }
                play(client, exchange);
            }
            case SELECT -> {
                play(client, exchange);
                select(client, exchange);
            }
            default -> {
                if (exchange.mayBlock() && client != anonymous) {
                    blocked.add(client, exchange);
                } else {
                    play(client, exchange);
                }
            }
        }
    }

    private void play(RecordedClient client, Exchange exchange) {
        Turn turn = new CommandTurn(
                feed.shared(), client.database, client.protocol, exchange, exchange.role() == SessionRole.WATCH);
        add(turn, exchange, costOf(exchange), exchange.requestWeight());
        afterPlaying(client.database, exchange);
    }

    /** The target runs a traced form of a script, so how long that takes says nothing. */
    private void add(Turn turn, Exchange named, int cost, long weight) {
        if (timesNext && cost < SCRIPT_COST) {
            timesNext = false;
            rounds.time(turn, named.type().name());
        } else {
            rounds.add(turn, cost, weight);
        }
    }

    private static int costOf(Exchange exchange) {
        return exchange.script() == null ? 1 : SCRIPT_COST;
    }

    /** A script may not have written the keys that it was given, so it wakes nobody. */
    private void afterPlaying(int database, Exchange exchange) {
        scripts.follow(exchange);
        if (blocked.isEmpty() || !exchange.type().writes() || exchange.script() != null) {
            return;
        }
        // A pop brings nothing to the keys that it takes from.
        int first = exchange.role() != SessionRole.BLOCKING
                ? 0
                : exchange.has(Trait.POPS_AND_PUSHES) ? 1 : Integer.MAX_VALUE;
        for (int i = first; i < exchange.keys().size(); i++) {
            RecordedClient woken = blocked.first(database, exchange.keys().get(i));
            if (woken != null) {
                play(woken, blocked.remove(woken));
            }
        }
    }

    /** The client has gone on, so its last command was answered. */
    private void endWaits(RecordedClient client) {
        if (client.blocked != null) {
            play(client, blocked.remove(client));
        }
        Exchange call = client.unknownCall;
        if (call != null) {
            client.unknownCall = null;
            // A client that is told NOSCRIPT sends the text next.
            screening.skip(
                    call, requireNonNull(call.script()).source() == null ? Reason.UNKNOWN_SCRIPT : Reason.REFUSED);
        }
    }

    private void queue(RecordedClient client, List<Exchange> transaction, Exchange exchange) {
        SessionRole role = exchange.role();
        if (role == SessionRole.SUBSCRIPTION || role == SessionRole.HELLO) {
            screening.skip(exchange, Reason.CONNECTION_STATE);
            return;
        }
        transaction.add(exchange);
        client.transactionWeight += exchange.requestWeight();
        if (client.transactionWeight > feed.maxEntryBytes() / 2) {
            transaction.forEach(queued -> screening.skip(queued, Reason.TOO_LARGE));
            transaction.clear();
        }
        if (role == SessionRole.EXEC || role == SessionRole.DISCARD) {
            client.transaction = null;
            if (transaction.isEmpty()) {
                unwatch(client);
            } else {
                playTransaction(client, transaction, exchange);
            }
        }
    }

    private void playTransaction(RecordedClient client, List<Exchange> transaction, Exchange end) {

        ReferenceConnection connection = requireNonNullElse(client.watching, feed.shared());
        int cost = transaction.stream().mapToInt(TrafficPlayer::costOf).sum();
        add(
                new TransactionTurn(connection, client.database, client.protocol, transaction),
                end,
                cost,
                client.transactionWeight);
        releaseWatcher(client);
        if (end.role() == SessionRole.EXEC) {
            for (Exchange exchange : transaction) {
                afterPlaying(client.database, exchange);
                if (exchange.role() == SessionRole.SELECT) {
                    select(client, exchange);
                }
            }
        }
    }

    private void abandonTransaction(RecordedClient client) {
        if (client.transaction != null) {
            client.transaction.forEach(queued -> screening.skip(queued, Reason.ABANDONED));
            client.transaction = null;
        }
        unwatch(client);
    }

    private void select(RecordedClient client, Exchange select) {
        long database = Arguments.integer(select.command(), 1, -1);
        client.database = database >= 0 && database < databases ? (int) database : client.database;
    }

    /** On a connection of the client's own, the reference decides whether its transaction runs. */
    private void watch(RecordedClient client, Exchange exchange) {
        if (client.watching == null && client != anonymous && (!idleWatchers.isEmpty() || watchers < MAX_CONNECTIONS)) {
            watchers += idleWatchers.isEmpty() ? 1 : 0;
            client.watching = idleWatchers.isEmpty() ? feed.connect() : idleWatchers.pop();
        }
        if (client.watching == null) {
            play(client, exchange);
        } else {
            rounds.add(
                    new CommandTurn(client.watching, client.database, client.protocol, exchange, false),
                    1,
                    exchange.requestWeight());
        }
    }

    private void unwatch(RecordedClient client) {
        if (client.watching != null) {
            rounds.add(Turn.aside(client.watching, 0, List.<byte[][]>of(Commands.UNWATCH), replies -> {}), 1, 0);
            releaseWatcher(client);
        }
    }

    private void releaseWatcher(RecordedClient client) {
        if (client.watching != null) {
            idleWatchers.push(client.watching);
            client.watching = null;
        }
    }

    private void subscribe(RecordedClient client, Exchange exchange) {
        if (client.listening == null && listeners < MAX_CONNECTIONS) {
            listeners++;
            client.listening = feed.connectSubscriber(client.protocol);
        }
        if (client.listening == null) {
            screening.skip(exchange, Reason.OTHER_CLIENTS);
        } else {
            rounds.add(client.listening.change(exchange), 1, exchange.requestWeight());
        }
    }

    private void switchProtocol(RecordedClient client, Protocol protocol) {
        if (client.protocol != protocol) {
            stopListening(client);
            client.protocol = protocol;
        }
    }

    private void stopListening(RecordedClient client) {
        if (client.listening != null) {
            rounds.add(client.listening.leave(), 1, 0);
            client.listening = null;
            listeners--;
        }
    }

    private void disconnect(RecordedClient client) {
        endWaits(client);
        abandonTransaction(client);
        stopListening(client);
    }
}
