package dev.understudy.engine.internal.core;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.config.Setting;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.Keyspace;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.time.InstantSource;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The whole state of one engine, and the comings and goings of its clients. */
public final class Server {
    /** Bounds the time that one tick takes from clients. */
    private static final int EXPIRED_PER_TICK = 2000;

    private final CommandTable commands;
    private final Host host;
    private final Config config;
    private final Stats stats = new Stats();
    private final Map<Long, Client> clients = new LinkedHashMap<>();
    private final Watches watches = new Watches();
    private final Blocking blocking = new Blocking(stats);
    private final PubSub pubSub = new PubSub(this::deliver);
    private final Tracking tracking;
    private final Monitors monitors = new Monitors();
    private final Pause pause = new Pause();
    private final RandomGenerator random = new SplittableRandom();
    private final Map<Class<?>, Object> familyStates = new HashMap<>();

    private final FullCollections collections = FullCollections.ofThisJvm();
    private final Dispatcher dispatcher;
    private final KeyEvents keyEvents;
    private final Keyspace keyspace;
    private final Memory memory;
    private final AccessControl accessControl;
    private final SlowLog slowLog;
    private @Nullable Interceptor interceptor;
    private String runId = randomId();
    private long startedAt;
    private long lastClientId;

    public Server(CommandTable commands, InstantSource clock, Host host) {
        this.commands = commands;
        this.config = new Config(commands.dialect());
        this.tracking = new Tracking(clients, config);
        this.host = host;
        this.dispatcher = new Dispatcher(this);
        this.keyEvents = new KeyEvents(this);
        this.keyspace = new Keyspace(clock, config, keyEvents);
        this.memory = new Memory(keyspace, config);
        this.accessControl = new AccessControl(this);
        this.slowLog = new SlowLog(config);
        this.startedAt = keyspace.now();
    }

    /** A client for a new connection, or null if there are {@code maxclients} already. */
    public @Nullable Client connect(Peer peer) {
        boolean accepted = clients.size() < config.number(Setting.MAXCLIENTS);
        stats.connected(accepted);
        if (!accepted) {
            return null;
        }
        Client client = new Client(
                ++lastClientId,
                peer,
                accessControl.defaultUser(),
                keyspace.database(0),
                keyspace.clock().millis());
        client.setAuthenticated(!accessControl.requiresLogin());
        clients.put(client.id(), client);
        return client;
    }

    /** Forgets a client whose connection has ended or is about to. */
    public void disconnect(Client client) {
        client.closeAfterReply();
        clients.remove(client.id());
        blocking.forget(client);
        pause.forget(client);
        reset(client);
    }

    /** Drops another client now, with whatever it has not read. */
    public void kill(Client client) {
        disconnect(client);
        client.peer().close(false);
    }

    /** Makes a client as it was when it connected. */
    public void reset(Client client) {
        watches.unwatch(client);
        pubSub.forget(client);
        tracking.stop(client);
        monitors.forget(client);
        client.setTransaction(null);
        client.select(keyspace.database(0));
        client.setProtocol(Protocol.RESP2);
        client.setName("");
        client.setTouching(true);
        client.setReplyMode(Client.ReplyMode.ON);
        client.setUser(accessControl.defaultUser());
        client.setAuthenticated(!accessControl.requiresLogin());
    }

    /** Forgets what a new process would not know, apart from clients and scripts. Data, settings and users stay. */
    public void restart() {
        keyspace.readClock();
        runId = randomId();
        startedAt = keyspace.now();
        resetStats();
        slowLog.clear();
        accessControl.log().clear();
        pause.end();
    }

    public void resetStats() {
        stats.reset();
        Keyspace.Counters counters = keyspace.counters();
        counters.hits = 0;
        counters.misses = 0;
        counters.expired = 0;
        counters.expiredFields = 0;
    }

    /** Runs a command that has come over a socket. */
    public void receive(Client client, byte[][] command) {
        if (interceptor == null) {
            dispatcher.execute(client, command);
        } else {
            interceptor.execute(client, command);
        }
    }

    public Interceptor interceptor() {
        if (interceptor == null) {
            interceptor = new Interceptor(this);
        }
        return interceptor;
    }

    public boolean isAuthenticated(Client client) {
        return client.isAuthenticated() || !accessControl.requiresLogin();
    }

    /** Does what has fallen due: expiry, timeouts, the end of a pause. Returns whether more is due already. */
    public boolean tick() {
        keyspace.readClock();
        boolean more = false;
        if (!pause.isActive()) {
            for (Database database : keyspace.databases()) {
                more |= database.expireDue(EXPIRED_PER_TICK);
            }
        }
        blocking.timeOut(keyspace.now());
        if (interceptor != null) {
            interceptor.release(keyspace.now());
        }
        dropIdleClients();
        settle();
        collections.collectIfWorthwhile(keyspace.footprint());
        return more;
    }

    /** Does all that has fallen due, however much. A script that is running sees no time pass, so it goes first. */
    public void catchUp() {
        boolean more = !dispatcher.isBusy();
        while (more) {
            more = tick();
        }
    }

    /** Does what a command has left for the moment when it has ended. */
    void settle() {
        blocking.serveReady();
        tracking.broadcast();
        pause.release(keyspace.now(), dispatcher);
    }

    /** The state that one family of commands keeps for this engine, made on first use. It is closed with the engine. */
    public <T> T state(Class<T> type, Function<Server, T> initial) {
        Object state = familyStates.get(type);
        if (state == null) {
            state = initial.apply(this);
            familyStates.put(type, state);
        }
        return type.cast(state);
    }

    /** Frees what the families hold outside the heap. */
    public void close() {
        for (Object state : familyStates.values()) {
            if (state instanceof Resource resource) {
                resource.close();
            }
        }
    }

    /** A family's state that needs closing. */
    public interface Resource {
        void close();
    }

    private void deliver(Client subscriber, Reply message) {
        if (subscriber == dispatcher.currentClient() && config.has(Feature.OWN_MESSAGES_AFTER_REPLY)) {
            subscriber.pushAfterReply(message);
        } else {
            subscriber.push(message);
        }
    }

    private void dropIdleClients() {
        long limit = config.number(Setting.TIMEOUT) * 1000;
        if (limit > 0) {
            clients.values().stream()
                    .filter(client -> !client.busy && !client.isSubscriber() && !monitors.contains(client))
                    .filter(client -> keyspace.now() - client.lastActive > limit)
                    .toList()
                    .forEach(this::kill);
        }
    }

    private static String randomId() {
        byte[] bytes = new byte[20];
        ThreadLocalRandom.current().nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    /** The connected clients, oldest first. */
    public Collection<Client> clients() {
        return clients.values();
    }

    public @Nullable Client client(long id) {
        return clients.get(id);
    }

    public CommandTable commands() {
        return commands;
    }

    public Host host() {
        return host;
    }

    public Config config() {
        return config;
    }

    public Stats stats() {
        return stats;
    }

    public Watches watches() {
        return watches;
    }

    public Blocking blocking() {
        return blocking;
    }

    public PubSub pubSub() {
        return pubSub;
    }

    public Tracking tracking() {
        return tracking;
    }

    public Monitors monitors() {
        return monitors;
    }

    public Pause pause() {
        return pause;
    }

    public RandomGenerator random() {
        return random;
    }

    public String runId() {
        return runId;
    }

    public Dispatcher dispatcher() {
        return dispatcher;
    }

    public KeyEvents keyEvents() {
        return keyEvents;
    }

    public Keyspace keyspace() {
        return keyspace;
    }

    public Memory memory() {
        return memory;
    }

    public AccessControl accessControl() {
        return accessControl;
    }

    public SlowLog slowLog() {
        return slowLog;
    }

    public long startedAt() {
        return startedAt;
    }
}
