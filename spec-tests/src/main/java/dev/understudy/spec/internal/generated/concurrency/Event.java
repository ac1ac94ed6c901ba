package dev.understudy.spec.internal.generated.concurrency;

import dev.understudy.resp.Reply;
import dev.understudy.spec.internal.generated.table.Transcripts;

/** An operation, with who sent it and what came back. */
record Event(String client, Operation operation, Reply reply) {
    String line() {
        return Transcripts.line(client, operation.text(), reply);
    }
}
