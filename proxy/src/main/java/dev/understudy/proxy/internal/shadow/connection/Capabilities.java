package dev.understudy.proxy.internal.shadow.connection;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.proxy.internal.shadow.script.Tracer;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.ProtocolException;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * What a server can do and how it stands, asked before anything is sent to it in bulk.
 *
 * @param databases how many it has
 * @param echoes whether it has ECHO
 * @param clockOffset by how many milliseconds its clock is surely ahead of ours; negative if it is behind
 * @param luaGlobals as {@link Tracer#survey}
 */
public record Capabilities(
        int databases, boolean speaksResp3, boolean echoes, long clockOffset, List<String> luaGlobals) {
    private static final int MAX_DATABASES = 1 << 20;

    /** Blocks. A server that is still loading its data fails, as one that is down does. */
    public static Capabilities of(Endpoint endpoint, Duration timeout) throws IOException {
        try (RespConnection server = endpoint.connect(Protocol.RESP2, timeout)) {
            if (server.call("EXISTS", "understudy") instanceof Reply.Err error
                    && Set.of("LOADING", "BUSY", "NOAUTH", "DENIED", "MASTERDOWN")
                            .contains(error.code())) {
                throw endpoint.refusal("EXISTS", error);
            }
            long clockOffset = clockOffset(server);
            int databases = databases(server);
            boolean echoes = !(server.call("ECHO", "") instanceof Reply.Err);

            return new Capabilities(
                    databases,
                    !(server.call("HELLO", "3") instanceof Reply.Err),
                    echoes,
                    clockOffset,
                    luaGlobals(endpoint, timeout));
        }
    }

    /** Blocks. 0 if the server will not tell the time. */
    public static long clockOffset(RespConnection server) throws IOException {
        long before = System.currentTimeMillis();
        Reply time = server.call("TIME");
        long after = System.currentTimeMillis();
        try {
            long theirs = Fields.unixMillis(time);
            return Math.max(0, theirs - after) - Math.max(0, before - theirs);
        } catch (NumberFormatException e) {
            return 0;
        }
    }

    /** Asked on a connection of its own, since a server without Lua may hang up on a script. */
    private static List<String> luaGlobals(Endpoint endpoint, Duration timeout) {
        try (RespConnection server = endpoint.connect(Protocol.RESP2, timeout)) {
            return Tracer.survey(server);
        } catch (IOException | ProtocolException e) {
            return List.of();
        }
    }

    private static int databases(RespConnection server) throws IOException {
        int has = 0;
        int lacks = 1;
        while (lacks < MAX_DATABASES && selects(server, lacks)) {
            has = lacks;
            lacks = 2 * lacks + 1;
        }
        while (lacks - has > 1) {
            int middle = (has + lacks) >>> 1;
            if (selects(server, middle)) {
                has = middle;
            } else {
                lacks = middle;
            }
        }
        return lacks;
    }

    private static boolean selects(RespConnection server, int database) throws IOException {
        return !(server.call(Commands.select(database)) instanceof Reply.Err);
    }
}
