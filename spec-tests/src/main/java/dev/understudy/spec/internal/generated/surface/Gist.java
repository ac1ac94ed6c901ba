package dev.understudy.spec.internal.generated.surface;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.List;
import java.util.regex.Pattern;

/** How much of a reply two servers have in common. */
enum Gist {
    /** All of it. */
    SAME,
    /** All but its integers, and the addresses of clients. */
    FORM,
    /** Its type, or an error's code. */
    TYPE;

    private static final Pattern ADDRESS = Pattern.compile("\\S+:\\d+");

    Object of(Reply reply) {
        if (this == SAME) {
            return reply;
        } else if (reply instanceof Reply.Err error) {
            return error.code();
        } else if (this == TYPE || reply instanceof Reply.Int) {
            return reply.getClass();
        } else if (reply instanceof Reply.Aggregate aggregate) {
            return List.of(
                    reply.getClass(),
                    aggregate.elements().stream().map(this::of).toList());
        }
        return ADDRESS.matcher(Fields.text(reply)).matches() ? "an address" : reply;
    }
}
