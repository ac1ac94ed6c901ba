package dev.understudy.core.internal.wire;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Who a connection is: all that a stateless command's outcome can depend on in it.
 *
 * @param login the arguments of an AUTH, or none
 */
public record Identity(List<Reply.Bulk> login, int database, Protocol protocol) {
    public static final Identity INITIAL = new Identity(List.of(), 0, Protocol.RESP2);

    public Identity withDatabase(int database) {
        return new Identity(login, database, protocol);
    }

    /** The identity once a server has accepted this command. */
    public Identity after(byte[][] command) {
        return switch (Objects.requireNonNullElse(Traits.of(command).session(), SessionRole.STATELESS)) {
            case AUTH -> withLogin(command, 1, command.length);
            case HELLO -> afterHello(command);
            case SELECT -> withDatabase((int) Arguments.integer(command, 1, 0));
            case RESET -> INITIAL;
            default -> this;
        };
    }

    /** The commands that give a new connection this identity. */
    public List<byte[][]> handshake() {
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
            commands.add(Commands.select(database));
        }
        return commands;
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return "database " + database + " in " + protocol;
    }

    /** HELLO [protocol [AUTH user password] [SETNAME name]] */
    private Identity afterHello(byte[][] hello) {
        Identity identity = hello.length == 1
                ? this
                : new Identity(login, database, Arguments.is(hello, 1, "3") ? Protocol.RESP3 : Protocol.RESP2);
        for (int i = 2; i < hello.length; i += Arguments.is(hello, i, "auth") ? 3 : 2) {
            if (Arguments.is(hello, i, "auth") && i + 2 < hello.length) {
                identity = identity.withLogin(hello, i + 1, i + 3);
            }
        }
        return identity;
    }

    private Identity withLogin(byte[][] command, int from, int to) {
        return new Identity(
                Arrays.stream(command, from, to).map(Reply.Bulk::new).toList(), database, protocol);
    }
}
