package dev.understudy.proxy.internal.relay;

import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that a stateless command's outcome can depend on in its connection. Clients share a lane only if this is equal.
 *
 * @param login the arguments of an AUTH that the primary has accepted from the client itself, or none
 */
record Identity(List<Reply.Bulk> login, int database, Protocol protocol) {
    static final Identity INITIAL = new Identity(List.of(), 0, Protocol.RESP2);

    Identity withLogin(List<byte[]> arguments) {
        return new Identity(arguments.stream().map(Reply.Bulk::new).toList(), database, protocol);
    }

    Identity withDatabase(int database) {
        return new Identity(login, database, protocol);
    }

    Identity withProtocol(Protocol protocol) {
        return new Identity(login, database, protocol);
    }

    List<byte[][]> handshake() {
        List<byte[][]> commands = new ArrayList<>();
        if (!login.isEmpty()) {
            commands.add(
                    Stream.concat(Stream.of(Ascii.bytes("AUTH")), login.stream().map(Reply.Bulk::bytes))
                            .toArray(byte[][]::new));
        }
        if (protocol == Protocol.RESP3) {
            commands.add(RespConnection.command("HELLO", "3"));
        }
        if (database != 0) {
            commands.add(RespConnection.command("SELECT", Integer.toString(database)));
        }
        return commands;
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return "database " + database + " in " + protocol;
    }
}
