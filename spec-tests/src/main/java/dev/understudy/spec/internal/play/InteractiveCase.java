package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.CaseSteps;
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
public final class InteractiveCase implements AutoCloseable {
    private static final Duration TIMEOUT = Player.DEFAULT_TIMEOUT;

    private final Target server;
    private final ControlConnection control;
    private final ServerReset reset;
    private final Map<String, CaseClient> clients = new HashMap<>();
    private final List<Step> sent = new ArrayList<>();

    public InteractiveCase(Target server) {
        this.server = server;
        this.control = new ControlConnection(server.endpoint(), TIMEOUT);
        this.reset = new ServerReset(control, TIMEOUT);
    }

    public Answer run(String name, byte[][] command) {
        try {
            if (sent.isEmpty()) {
                reset.prepare(new CaseSteps(List.of(), sent));
            }
            sent.add(Step.run(command));
            CaseClient client = clients.get(name);
            if (client == null) {
                client = new CaseClient(server.endpoint().connect(Protocol.RESP2, TIMEOUT), Protocol.RESP2, control);
                clients.put(name, client);
            }
            client.connection().send(command);
            return client.inProtocolAfter(command, client.discover(command, false, TIMEOUT));
        } catch (IOException e) {
            Optional.ofNullable(clients.remove(name)).ifPresent(CaseClient::close);
            return new Answer.Broken(Protocol.RESP2, String.valueOf(e.getMessage()));
        }
    }

    /** Leaves the server empty. The next command starts a new case. */
    @Override
    public void close() {
        clients.values().forEach(CaseClient::close);
        clients.clear();
        try (control) {
            if (!sent.isEmpty()) {
                reset.tidy(new CaseSteps(List.of(), sent));
                reset.flush();
            }
        } catch (IOException e) {
            // Whoever uses the server next finds it gone, and says so.
        }
        sent.clear();
    }
}
