package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.check.Trial;
import dev.understudy.spec.internal.generated.table.Transcripts;
import java.util.List;

/** An operation, with who sent it and what came back. */
record Event(String client, Operation operation, Reply reply) {
    String line() {
        return Transcripts.line(client, operation.text(), reply);
    }

    Event asReadBy(Trial trial) {
        List<byte[][]> commands = operation.commands();
        return new Event(client, operation, trial.asRead(commands.get(commands.size() - 1), reply));
    }
}
