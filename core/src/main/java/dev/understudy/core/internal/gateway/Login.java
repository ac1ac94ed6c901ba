package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who a client has said it is, and in which protocol: what each node must be told before it gets a command. */
final class Login {
    private byte @Nullable [][] auth;
    private Protocol protocol = Protocol.RESP2;

    Protocol protocol() {
        return protocol;
    }

    List<byte[][]> commands() {
        List<byte[][]> commands = new ArrayList<>();
        if (auth != null) {
            commands.add(auth);
        }
        if (protocol == Protocol.RESP3) {
            commands.add(RespConnection.command("HELLO", "3"));
        }
        return commands;
    }

    /** Takes note of an AUTH, HELLO or RESET that a node has accepted. */
    void accept(byte[][] command) {
        switch (Arguments.word(command, 0)) {
            case "auth" -> auth = command;
            case "hello" -> acceptHello(command);
            default -> {
                auth = null;
                protocol = Protocol.RESP2;
            }
        }
    }

    /** HELLO [protocol [AUTH user password] [SETNAME name]] */
    private void acceptHello(byte[][] hello) {
        if (hello.length > 1) {
            protocol = Arguments.is(hello, 1, "3") ? Protocol.RESP3 : Protocol.RESP2;
        }
        for (int i = 2; i < hello.length; i += Arguments.is(hello, i, "auth") ? 3 : 2) {
            if (Arguments.is(hello, i, "auth")) {
                auth = Arrays.copyOfRange(hello, i, i + 3);
            }
        }
    }
}
