package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Dialer;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.LoginException;
import dev.understudy.core.internal.wire.LoginWatch;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Joins each client, byte for byte, to the server that the sentinels call master. */
public final class SentinelGateway extends Gateway {
    private static final int REST_MILLIS = 200;

    /** @param epoch rises with each failover, so that a sentinel which has missed one can be told */
    private record Master(Endpoint endpoint, long epoch) {}

    private final List<Endpoint> sentinels;
    private final String name;
    private final Endpoint access;
    private final LoginWatch sentinelLogin =
            watchLogin("a sentinel", "A failover is seen only through a sentinel that lets us in.");
    private final LoginWatch masterLogin = watchLogin("the master", "Clients are sent to it on the sentinels' word.");
    private volatile Master master;
    private int turn;

    private SentinelGateway(List<Endpoint> sentinels, String name, Endpoint access, Master master) {
        super(REST_MILLIS);
        this.sentinels = sentinels;
        this.name = name;
        this.access = access;
        this.master = master;
    }

    /**
     * Finds the master and begins to follow it.
     *
     * @param sentinels each with the login to give if it demands one
     * @param access the login and the trust for the master. Its address is not used
     * @throws CannotRunException if no sentinel names a working master
     */
    public static SentinelGateway open(List<Endpoint> sentinels, String name, Endpoint access) {
        List<String> failures = new ArrayList<>();
        for (Endpoint sentinel : sentinels) {
            try {
                Master master = ask(sentinel, name, access);
                requireMaster(master.endpoint());
                SentinelGateway gateway = new SentinelGateway(sentinels, name, access, master);
                gateway.open();
                return gateway;
            } catch (IOException e) {
                failures.add(String.valueOf(e.getMessage()));
            }
        }
        throw new CannotRunException("no sentinel led to the master " + name + ": " + String.join("; ", failures));
    }

    @Override
    public List<Endpoint> masters() {
        return List.of(master.endpoint());
    }

    @Override
    void refresh() throws IOException {
        turn = (turn + 1) % sentinels.size();
        Endpoint sentinel = sentinels.get(turn);
        Master named = sentinelLogin.attempt(sentinel, () -> ask(sentinel, name, access));
        boolean moved = !named.endpoint().equals(master.endpoint());
        if (named.epoch() < master.epoch()) {
            return;
        } else if (moved || masterLogin.isFailing()) {
            confirm(named.endpoint());
        }
        loop.submit(() -> {
                    master = named;
                    if (moved) {
                        failOver();
                    }
                })
                .awaitUninterruptibly();
    }

    @Override
    void serve(Channel client) {
        client.config().setAutoRead(false);
        Future<Channel> dialing =
                Dialer.of(master.endpoint(), memory::configure).dial(loop);
        dialing.addListener(dialed -> {
            if (dialed.isSuccess()) {
                BytePipe.join(client, dialing.getNow(), memory);
            } else {
                refreshSoon();
                Loops.close(client);
            }
        });
    }

    /** Clients log in for themselves, so a password of ours that is out of date must not keep them on the old master. */
    private void confirm(Endpoint named) throws IOException {
        masterLogin.retain(List.of(named));
        try {
            requireMaster(named);
            masterLogin.succeeded(named);
        } catch (LoginException e) {
            masterLogin.failed(named, e);
        }
    }

    private static Master ask(Endpoint sentinel, String name, Endpoint access) throws IOException {
        try (RespConnection connection = connect(sentinel)) {
            Reply state = connection.call("SENTINEL", "MASTER", name);
            if (state instanceof Reply.Err error) {
                throw sentinel.refusal("SENTINEL MASTER", error);
            }
            // During a failover this names the new master some seconds before SENTINEL MASTER does.
            Reply address = connection.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", name);
            String epoch = Fields.text(Fields.get(state, "config-epoch"));
            String port = Fields.text(Fields.get(address, 1));
            if (!epoch.matches("\\d{1,18}") || !port.matches("\\d{1,5}")) {
                throw new IOException(sentinel + " answered " + CliQuoting.quote(Ascii.bytes(Fields.text(state))));
            }
            Endpoint endpoint = access.at(Fields.text(Fields.get(address, 0)), Integer.parseInt(port));
            return new Master(endpoint, Long.parseLong(epoch));
        }
    }

    /** Most sentinels have no password, and those refuse AUTH. */
    private static RespConnection connect(Endpoint sentinel) throws IOException {
        Endpoint anonymous = sentinel.withLogin(null);
        try (RespConnection stranger = anonymous.connect(Protocol.RESP2, TIMEOUT)) {
            boolean demandsLogin = Fields.text(stranger.call("PING")).startsWith("NOAUTH");
            return (demandsLogin ? sentinel : anonymous).connect(Protocol.RESP2, TIMEOUT);
        }
    }

    /** HELLO tells the role, and unlike ROLE no ACL withholds it. */
    private static void requireMaster(Endpoint server) throws IOException {
        try (RespConnection connection = server.connect(Protocol.RESP2, TIMEOUT)) {
            if (Fields.text(Fields.get(connection.call("HELLO", "2"), "role")).equals("replica")) {
                throw new IOException(server + " is a replica");
            }
        }
    }
}
