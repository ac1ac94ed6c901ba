package dev.understudy.proxy.internal.journal;

import dev.understudy.resp.Reply;
import java.util.List;
import java.util.function.Consumer;

/** Lets the journal's reader look at the primary, and learn where in the journal each look belongs. */
public interface Probes {
    /**
     * What the primary said.
     *
     * @param replies one for each command, or none if the primary could not be asked or a reply was too long
     * @param sentAt a {@link System#nanoTime} from before the primary ran them
     * */
    record Answer(List<Reply> replies, long sentAt, Overlap overlap) {
        public boolean failed() {
            return replies.isEmpty();
        }
    }

    /**
     * Runs read-only commands, in RESP2 and as the proxy's own user. Any thread may ask. The answer comes as a {@link
     * Entry.Callback}: after every command on {@code keys} whose effect it shows, and before every other.
     */
    void ask(int database, List<byte[][]> commands, List<byte[]> keys, Consumer<Answer> then);
}
