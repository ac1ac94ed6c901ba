package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.compare.Refusal;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.shadow.connection.ShadowConnector;
import dev.understudy.proxy.internal.shadow.connection.ShadowGuard;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.WriteHistory;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import redis.clients.jedis.util.JedisClusterHashTag;

/** Gives a key on the shadow the state of a snapshot, with ordinary commands, so that it works between any two servers. */
public final class KeyWriter {
    /** What a server says of an option from a later release, or of a command that its operator has turned off. */
    private static final Pattern OLDER_SYNTAX = Pattern.compile("(?i)syntax|wrong number of arg|not allowed|disabled");

    /** How a write ended. */
    enum Result {
        WRITTEN,
        /** The shadow has a key of that name, which is not ours to replace. */
        OCCUPIED,
        /** The shadow lacks a command, or is in no state to take the key. */
        REFUSED,
        /** It failed a command that a correct server carries out, so what it holds now is its own fault. */
        BOTCHED,
        UNANSWERED
    }

    private final String suffix = "understudy:" + UUID.randomUUID();
    private final AtomicLong written = new AtomicLong();
    private final ShadowConnector connector;
    private final ShadowGuard guard;
    private final WriteHistory history;

    public KeyWriter(ShadowConnector connector, ShadowGuard guard, WriteHistory history) {
        this.connector = connector;
        this.guard = guard;
        this.history = history;
    }

    /** Any thread may ask. */
    public long written() {
        return written.get();
    }

    boolean mayOverwrite() {
        return guard.mayOverwrite();
    }

    void write(Key key, KeyState state, Consumer<Result> then) {
        List<byte[][]> recreation = state.commandsToRecreate(key.name());
        boolean replacing = guard.mayOverwrite();
        if (!replacing && !state.exists()) {
            then.accept(Result.OCCUPIED);
            return;
        }
        connector.run(key.database(), replacing ? recreation : ifAbsent(key.name(), state), replies -> {
            if (replies == null) {
                then.accept(Result.UNANSWERED);
            } else if (replies.stream().anyMatch(KeyWriter::isRefusal)) {
                then.accept(Result.REFUSED);
            } else if (replies.stream().anyMatch(Reply.Err.class::isInstance)) {
                history.add(List.of(key), recreation, true);
                then.accept(Result.BOTCHED);
            } else if (!replacing && Fields.integer(replies.get(replies.size() - 2), 0) == 0) {
                then.accept(Result.OCCUPIED);
            } else {
                history.add(List.of(key), recreation, true);
                written.incrementAndGet();
                then.accept(Result.WRITTEN);
            }
        });
    }

    private static boolean isRefusal(Reply reply) {
        return reply instanceof Reply.Err error
                && (!error.code().equals("ERR")
                        || Refusal.of(error) != null
                        || OLDER_SYNTAX.matcher(error.text()).find());
    }

    /**
     * Someone may make the key after we have seen that it is absent. So it is built under a private name, in the same
     * slot of a cluster, and the server decides whether the real name is still free.
     */
    private List<byte[][]> ifAbsent(byte[] key, KeyState state) {
        byte[] draft = Ascii.bytes("{" + JedisClusterHashTag.getHashTag(Ascii.text(key)) + "}" + suffix);
        List<byte[][]> commands = new ArrayList<>(state.commandsToRecreate(draft));
        commands.add(new byte[][] {Ascii.bytes("RENAMENX"), draft, key});
        commands.add(KeyType.command("DEL _", draft));
        return commands;
    }
}
