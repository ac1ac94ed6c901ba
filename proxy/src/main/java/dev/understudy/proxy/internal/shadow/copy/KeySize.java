package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.Reply;
import java.util.List;

/**
 * A key's type, and what its server guesses that it weighs. It only serves to turn away what is plainly too large.
 *
 * @param bytes -1 if the server will not say
 */
record KeySize(String type, long bytes) {
    /** By default a server looks at five elements. This many still take it well under a millisecond. */
    private static final String USAGE = "MEMORY USAGE _ SAMPLES 1024";

    /** Small elements take up to this many times their bytes in a server's memory. */
    private static final int MAX_OVERHEAD = 4;

    static List<byte[][]> commands(Key key) {
        return List.of(KeyType.command("TYPE _", key.name()), KeyType.command(USAGE, key.name()));
    }

    static KeySize of(List<Reply> replies) {
        return new KeySize(Fields.text(replies.get(0)), Fields.integer(replies.get(1), -1));
    }

    /** The least that the content is likely to weigh. */
    long leastBytes() {
        return Math.max(0, bytes) / MAX_OVERHEAD;
    }
}
