package dev.understudy.spec.internal.record;

import dev.understudy.proxy.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.importing.Admission;
import dev.understudy.spec.internal.importing.GeneratedIds;
import dev.understudy.spec.internal.run.Answer;
import dev.understudy.spec.internal.run.Conversation;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of the two servers of a session. */
final class Seat implements AutoCloseable {
    private final Conversation conversation;
    /** For each generated ID that the user saw, the one that this server has for the same entry. */
    private final Map<String, String> ids = new HashMap<>();

    Seat(Target server) {
        this.conversation = new Conversation(server);
    }

    /** @param shown the reference's reply as the user saw it, or null if this is the one to be shown */
    Answer run(Action.Run run, @Nullable Reply shown) {
        byte[][] command = Stream.of(Admission.impatient(run.command()))
                .map(word -> Ascii.bytes(ids.getOrDefault(Ascii.text(word), Ascii.text(word))))
                .toArray(byte[][]::new);
        Answer answer = conversation.say(run.client(), command);
        String seen = GeneratedIds.of(command, shown);
        String own = GeneratedIds.of(command, answer.reply());
        if (seen != null && own != null) {
            ids.put(seen, own);
        }
        return answer;
    }

    /** Leaves the server empty, and ready for another case. */
    @Override
    public void close() {
        ids.clear();
        conversation.close();
    }
}
