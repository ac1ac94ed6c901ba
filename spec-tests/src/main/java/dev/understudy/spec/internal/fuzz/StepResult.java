package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that one step made a server send.
 *
 * @param reply null for a command that may block or that subscribes, whose answers count as delivered
 * @param delivered by client: pushes, or the answer to a command that may block
 * @param early how many of the deliveries to the step's own client came in place of the reply, or before it
 * @param calls how many calls it took, which is one but for a scan
 */
record StepResult(@Nullable Reply reply, Map<String, List<Reply>> delivered, int early, int calls) {
    List<Reply> deliveredTo(String client) {
        return delivered.getOrDefault(client, List.of());
    }

    /** Messages keep their order. How a step's invalidations are ordered and batched is up to the server. */
    static List<Reply> comparable(List<Reply> pushes) {
        List<Reply> messages = new ArrayList<>();
        List<Reply> invalidations = new ArrayList<>();
        for (Reply push : pushes) {
            if (push instanceof Reply.Push frame
                    && frame.elements().size() == 2
                    && Fields.text(frame.elements().get(0)).equals("invalidate")
                    && frame.elements().get(1) instanceof Reply.Array keys) {
                keys.elements()
                        .forEach(key -> invalidations.add(
                                frame.with(List.of(frame.elements().get(0), Reply.array(key)))));
            } else {
                messages.add(push);
            }
        }
        invalidations.stream()
                .distinct()
                .sorted(Comparator.comparing(push -> Fields.text(Fields.get(Fields.get(push, 1), 0))))
                .forEach(messages::add);
        return messages;
    }
}
