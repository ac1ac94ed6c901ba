package dev.understudy.spec.internal.generated.table;

import dev.understudy.core.internal.reply.Fields;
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
        if (reply instanceof Reply.Map map) {
            return Fields.groups(map.elements(), 2).stream()
                    .map(pair -> inline(pair.get(0)) + ": " + inline(pair.get(1)))
                    .collect(Collectors.joining(", ", "{", "}"));
        } else if (reply == Reply.Nil.ARRAY) {
            return "(nil array)";
        }
        return reply instanceof Reply.Aggregate aggregate
                ? aggregate.elements().stream().map(Transcripts::inline).collect(Collectors.joining(", ", "[", "]"))
                : CliPrinter.print(reply).strip();
    }
}
