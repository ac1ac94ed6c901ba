package dev.understudy.spec.internal.prompt;

import dev.understudy.core.internal.target.Target;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.spec.internal.expect.Answer;
import dev.understudy.spec.internal.fixture.Action;
import dev.understudy.spec.internal.importing.CommandFilter;
import dev.understudy.spec.internal.importing.GeneratedIds;
import dev.understudy.spec.internal.play.InteractiveCase;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One of the two servers of a session. */
final class SessionServer implements AutoCloseable {
    private final InteractiveCase interactive;
    /** For each generated ID that the user saw, the one that this server has for the same entry. */
    private final Map<String, String> ids = new HashMap<>();

    SessionServer(Target server) {
        this.interactive = new InteractiveCase(server);
    }

    /** @param shown the reference's reply as the user saw it, or null if this is the one to be shown */
    Answer run(Action.Run run, @Nullable Reply shown) {
        byte[][] command = Stream.of(CommandFilter.impatient(run.command()))
                .map(word -> Ascii.bytes(ids.getOrDefault(Ascii.text(word), Ascii.text(word))))
                .toArray(byte[][]::new);
        Answer answer = interactive.run(run.client(), command);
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
        interactive.close();
    }
}
