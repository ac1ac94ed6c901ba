package dev.understudy.engine.internal.core;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** CLIENT PAUSE: holds back writes, or all commands, until a deadline. */
public final class Pause {
    private final Map<Client, byte[][]> held = new LinkedHashMap<>();
    private boolean active;
    private boolean everything;
    private long deadline;

    /** A pause on top of another keeps the stricter scope and the later end. */
    public void start(long deadline, boolean everything) {
        this.deadline = active ? Math.max(this.deadline, deadline) : deadline;
        this.everything = everything || (active && this.everything);
        active = true;
    }

    public void end() {
        active = false;
    }

    public boolean isHolding(Client client) {
        return held.containsKey(client);
    }

    public int heldClients() {
        return held.size();
    }

    boolean isActive() {
        return active;
    }

    boolean covers(boolean write) {
        return active && (everything || write);
    }

    void hold(Client client, byte[][] command) {
        held.put(client, command);
    }

    void forget(Client client) {
        held.remove(client);
    }

    /** If the pause is over, runs what it held. */
    void release(long now, Dispatcher dispatcher) {
        active &= now < deadline;
        while (!active && !held.isEmpty()) {
            Client client = held.keySet().iterator().next();
            dispatcher.execute(client, Objects.requireNonNull(held.remove(client)));
            client.peer().resume();
        }
    }
}
