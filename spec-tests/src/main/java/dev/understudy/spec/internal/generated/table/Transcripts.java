package dev.understudy.spec.internal.generated.table;

import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliPrinter;
import java.util.stream.Collectors;

/** Writes the lines of a history, one for each command. */
public final class Transcripts {
    private Transcripts() {}

    /** Such as {@code A: LPOP k 2 -> ["x", "y"]}. */
    public static String line(String client, String command, Reply reply) {
        return client + ": " + command + " -> " + inline(reply);
    }

    /** As redis-cli prints it, but on one line. */
    public static String inline(Reply reply) {
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().map(Transcripts::inline).collect(Collectors.joining(", ", "[", "]"))
                : CliPrinter.print(reply).strip();
    }
}
