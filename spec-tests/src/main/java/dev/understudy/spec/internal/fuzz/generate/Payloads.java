package dev.understudy.spec.internal.fuzz.generate;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * What the reference serializes, for the commands that take it back. One char a byte.
 *
 * @param values for RESTORE. They are small and none is a stream, since only those are the same in every run
 * @param functions for FUNCTION RESTORE
 */
public record Payloads(List<String> values, List<String> functions) {
    private static final List<String> VALUES =
            List.of("SET k text", "SET k 12", "RPUSH k a 1 b", "SADD k 3 1 2", "HSET k a 1 b x", "ZADD k 1 a 2.5 b");

    /** Asks a reference that is empty, and leaves it so. */
    public static Payloads read(RespConnection connection) throws IOException {
        List<String> values = new ArrayList<>();
        for (String line : VALUES) {

            connection.call(CliQuoting.split(line));
            values.add(Fields.text(connection.call("DUMP", "k")));
            connection.call("DEL", "k");
        }
        connection.call("FUNCTION", "LOAD", LuaSamples.LIBRARIES.get(0));
        String functions = Fields.text(connection.call("FUNCTION", "DUMP"));
        connection.call("FUNCTION", "FLUSH");
        return new Payloads(values, List.of(functions));
    }
}
