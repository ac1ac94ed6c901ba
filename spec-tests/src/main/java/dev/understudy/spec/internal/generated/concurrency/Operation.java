package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.generated.table.Line;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What a server must do in one step: a command, or a transaction from MULTI to EXEC. */
record Operation(String text, List<byte[][]> commands) {
    private static final ReplyComparison RULES = new ReplyComparison(CommandCatalog.EMPTY);
    /** The races set expiries of a day or more, and the model's clock stands still. */
    private static final Duration LAG = Duration.ofHours(1);

    static Operation of(String text) {
        return new Operation(
                text, Line.split(text).stream().map(CliQuoting::split).toList());
    }

    /** Joins the commands of each transaction. */
    static List<String> group(List<String> commands) {
        List<String> operations = new ArrayList<>();
        boolean queuing = false;
        for (String command : commands) {
            operations.add(queuing ? operations.remove(operations.size() - 1) + "; " + command : command);
            SessionRole role = Traits.of(CliQuoting.split(command)).session();
            queuing = role == SessionRole.MULTI || (queuing && role != SessionRole.EXEC);
        }
        return operations;
    }

    void send(RespConnection connection) {
        commands.forEach(connection::send);
    }

    /** Its reply. If a transaction's command was refused, the event is that command's. */
    Event read(String client, RespConnection connection) throws IOException {
        Event event = null;
        for (byte[][] command : commands.subList(0, commands.size() - 1)) {
            if (connection.read() instanceof Reply.Err refusal && event == null) {
                event = new Event(client, of(CliQuoting.join(command)), refusal);
            }
        }
        Reply reply = connection.read();
        return event == null ? new Event(client, this, reply) : event;
    }

    /** Whether two replies to it say the same. How an error is worded, or which null is sent, has no bearing on a race. */
    boolean agree(Reply expected, Reply actual) {
        if (expected.equals(actual) || (expected instanceof Reply.Nil && actual instanceof Reply.Nil)) {
            return true;
        } else if (expected instanceof Reply.Err left && actual instanceof Reply.Err right) {
            return left.code().equals(right.code());
        }
        // The scripts of the races do not vary, so what the rules cannot compare is a difference here.
        Outcome outcome = commands.size() == 1
                ? RULES.compare(commands.get(0), expected, actual, LAG)
                : RULES.compareExec(commands.subList(1, commands.size() - 1), expected, actual, LAG);
        return outcome.equals(Outcome.MATCH);
    }
}
