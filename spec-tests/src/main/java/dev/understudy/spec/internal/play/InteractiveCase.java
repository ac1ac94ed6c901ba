package dev.understudy.spec.internal.play;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Protocol;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.expect.Breakdown;
import dev.understudy.spec.internal.expect.CaseSteps;
import dev.understudy.spec.internal.fixture.Step;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A case that is played while it is being made up, one command at a time and in RESP2. It starts by erasing the server's
 * data and ends so, and the caller checks first that it may.
 */
public final class InteractiveCase implements AutoCloseable {
    private static final Duration TIMEOUT = Player.DEFAULT_TIMEOUT;

    private final Target server;

    private final Map<String, CaseClient> clients = new HashMap<>();
    private final List<Step> sent = new ArrayList<>();

    /** Null until a case begins, so that nothing is erased before. */
    private @Nullable Player player;

    public InteractiveCase(Target server) {
        this.server = server;
    }

    public Answer run(String name, byte[][] command) {
        try {
            if (player == null) {
                player = new Player(server, TIMEOUT);
                player.prepare(new CaseSteps(List.of(), sent));
            }
            sent.add(Step.run(command));
            CaseClient client = clients.get(name);
            if (client == null) {
                client = new CaseClient(player.connect(Protocol.RESP2, each -> {}), Protocol.RESP2, player.control());
                clients.put(name, client);
            }
            client.connection().send(command);
            return client.inProtocolAfter(command, client.discover(command, false, TIMEOUT));
        } catch (IOException | CannotRunException e) {
            Optional.ofNullable(clients.remove(name)).ifPresent(CaseClient::close);
            return new Answer.Broken(Protocol.RESP2, Breakdown.OTHER, String.valueOf(e.getMessage()));
        }
    }

    /** Leaves the server empty. The next command starts a new case. */
    @Override
    public void close() {
        clients.values().forEach(CaseClient::close);
        clients.clear();
        if (player != null) {
            player.tidy(new CaseSteps(List.of(), sent), false);
            player.close();
            player = null;
        }
        sent.clear();
    }
}
