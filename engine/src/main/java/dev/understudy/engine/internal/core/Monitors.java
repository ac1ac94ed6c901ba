package dev.understudy.engine.internal.core;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;

/** The clients that have run MONITOR, and are told of every command. */
public final class Monitors {

    private final Set<Client> monitors = new LinkedHashSet<>();

    public boolean add(Client client) {
        return monitors.add(client);
    }

    public boolean contains(Client client) {
        return monitors.contains(client);
    }

    void forget(Client client) {
        monitors.remove(client);
    }

    /** Tells of a command. One flagged {@link Flag#SKIP_MONITOR} calls this itself, ahead of those it runs. */
    public void tell(Call call) {
        if (monitors.isEmpty() || call.command().has(Flag.ADMIN)) {
            return;
        }
        Client client = call.client();
        Instant now = call.server().keyspace().clock().instant();
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%d.%06d [%d %s]",
                now.getEpochSecond(),
                now.getNano() / 1000,
                client.database().index(),
                client.isScript() ? "lua" : client.peer().address()));
        for (int i = 0; i < call.count(); i++) {
            line.append(' ').append(CliQuoting.quote(Passwords.shown(call, i)));
        }
        Reply status = new Reply.Status(line.toString());
        for (Client monitor : monitors) {
            if (monitor == client) {
                monitor.pushAfterReply(status);
            } else {
                monitor.push(status);
            }
        }
    }
}
