package dev.understudy.spec.internal.run;

import dev.understudy.proxy.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.fixture.Step;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A case that is played while it is being made up, one command at a time and in RESP2. It starts by erasing the server's
 * data and ends so, and the caller checks first that it may.
 */
public final class Conversation implements AutoCloseable {
    private static final Duration TIMEOUT = Player.DEFAULT_TIMEOUT;

    private final Target server;
    private final ControlConnection control;
    private final Housekeeping housekeeping;
    private final Map<String, Client> clients = new HashMap<>();
    private final List<Step> said = new ArrayList<>();

    public Conversation(Target server) {
        this.server = server;
        this.control = new ControlConnection(server.endpoint(), TIMEOUT);
        this.housekeeping = new Housekeeping(control, TIMEOUT);
    }

    public Answer say(String name, byte[][] command) {
        try {
            if (said.isEmpty()) {
                housekeeping.prepare(new Script(List.of(), said));
            }
            said.add(Step.run(command));
            Client client = clients.get(name);
            if (client == null) {
                client = new Client(server.endpoint().connect(Protocol.RESP2, TIMEOUT), Protocol.RESP2, control);
                clients.put(name, client);
            }
            client.connection().send(command);
            return client.inProtocolAfter(command, client.discover(command, false, TIMEOUT));
        } catch (IOException e) {
            Optional.ofNullable(clients.remove(name)).ifPresent(Client::close);
            return new Answer.Broken(Protocol.RESP2, String.valueOf(e.getMessage()));
        }
    }

    /** Leaves the server empty. The next command starts a new case. */
    @Override
    public void close() {
        clients.values().forEach(Client::close);
        clients.clear();
        try (control) {
            if (!said.isEmpty()) {
                housekeeping.tidy(new Script(List.of(), said));
                housekeeping.flush();
            }
        } catch (IOException e) {
            // Whoever uses the server next finds it gone, and says so.
        }
        said.clear();
    }
}
