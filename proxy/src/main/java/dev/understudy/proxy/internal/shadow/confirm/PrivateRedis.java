package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.target.BundledRedis;
import dev.understudy.core.internal.wire.Connections;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Redis of the proxy's own. It shows what a reproduction comes to when nobody else writes, which the primary cannot. */
final class PrivateRedis implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /**
     * How a reproduction went.
     *
     * @param replies those to the commands in question
     * @param shortestLife the least time to live that a key had at any point, in milliseconds
     */
    record Result(List<Reply> replies, long shortestLife) {}

    private BundledRedis server = start();
    private Connections connections = new Connections(server.endpoint(), TIMEOUT);
    private boolean closed;

    /** Null if it does not know a command, or one of the setup fails. */
    @Nullable
    Result run(Reproduction reproduction, Protocol protocol) throws IOException {
        // In a transaction nothing blocks or expires.
        List<byte[][]> script = new ArrayList<>();
        script.add(Commands.MULTI);
        for (byte[][] step : reproduction.steps().toList()) {
            script.add(step);
            reproduction.catalog().keys(step).forEach(key -> script.add(new byte[][] {Ascii.bytes("PTTL"), key}));
        }
        script.add(RespConnection.command("FLUSHALL"));
        script.add(Commands.EXEC);
        List<Reply> results = Fields.elements(run(script, protocol).get(script.size() - 1));
        return results.size() == script.size() - 2 ? resultOf(reproduction, results.iterator()) : null;
    }

    @Override
    public synchronized void close() {
        closed = true;
        connections.close();
        server.close();
    }

    private static @Nullable Result resultOf(Reproduction reproduction, Iterator<Reply> results) {
        List<Reply> replies = new ArrayList<>();
        long shortestLife = Long.MAX_VALUE;
        for (byte[][] step : reproduction.steps().toList()) {
            replies.add(results.next());
            for (int keys = reproduction.catalog().keys(step).size(); keys > 0; keys--) {
                long life = Fields.integer(results.next(), 0);
                shortestLife = life < 0 ? shortestLife : Math.min(shortestLife, life);
            }
        }
        int setup = reproduction.setup().size();
        return replies.subList(0, setup).stream().anyMatch(Reply.Err.class::isInstance)
                ? null
                : new Result(replies.subList(setup, replies.size()), shortestLife);
    }

    private List<Reply> run(List<byte[][]> script, Protocol protocol) throws IOException {
        try {
            return connections.pipeline(protocol, script);
        } catch (IOException e) {
            replace();
            throw e;
        }
    }

    /** It has died, or a script that came to an end on the primary's data does not on a reproduction's. */
    private synchronized void replace() {
        if (!closed) {
            connections.close();
            server.close();
            server = start();
            connections = new Connections(server.endpoint(), TIMEOUT);
        }
    }

    private static BundledRedis start() {
        return BundledRedis.start("--maxmemory", "256mb", "--proto-max-bulk-len", "32mb");
    }
}
