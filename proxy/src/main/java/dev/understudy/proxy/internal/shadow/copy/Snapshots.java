package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.FieldExpiries;
import dev.understudy.core.internal.dataset.KeyReader;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;

/** Reads what a key holds on the primary, at a known place in the journal. A key's size is asked before its content. */
public final class Snapshots {
    /** What an element is taken to weigh where the primary will not say. */
    private static final int ELEMENT_BYTES = 64;

    /**
     * One key as the primary held it.
     *
     * @param fields those of a hash whose expiry was asked for
     * @param readAt {@link ExpiryWindow#millis} before the primary was read
     */
    public record Snapshot(KeyState state, List<Reply> fields, long readAt, boolean raced) {}

    /** Why there is no snapshot. */
    public enum Obstacle {
        /** The key changed its type meanwhile, or the primary did not answer. */
        PASSING,
        /** It is too large, or of a type that we cannot read, or not ours to read. */
        LASTING
    }

    /** Told one of the two, on the shadow's thread and in the journal's order. */
    public interface Receiver {
        /** Whether to go on and read a key of about this size. */
        boolean wants(long bytes);

        void onSnapshot(Snapshot snapshot);

        void onObstacle(Obstacle obstacle);
    }

    private final Probes probes;
    private final boolean fieldsCanExpire;

    public Snapshots(Probes probes, CommandCatalog catalog) {
        this.fieldsCanExpire = catalog.find(RespConnection.command("HPTTL")) != null;
        this.probes = probes;
    }

    /** The commands that show a key of this type, with when it and these fields of it expire. */
    public static List<byte[][]> reads(Key key, String type, List<Reply> fields) {
        List<byte[][]> commands = new ArrayList<>();
        commands.add(KeyType.command("TYPE _", key.name()));
        KeyType.named(type).ifPresent(known -> commands.add(known.content(key.name())));
        commands.add(KeyType.command("PTTL _", key.name()));
        if (!fields.isEmpty()) {
            commands.add(FieldExpiries.command(key.name(), fields));
        }
        return commands;
    }

    /** What the replies to {@link #reads} show. If the key is not of the type expected, that is all they show. */
    public static KeyState stateOf(String expectedType, List<Reply> fields, List<Reply> replies) {
        if (fields.isEmpty()) {
            return stateOf(expectedType, replies);
        }
        KeyState state = stateOf(expectedType, replies.subList(0, replies.size() - 1));
        return state.exists() && state.unread() == null
                ? FieldExpiries.addTo(state, fields, replies.get(replies.size() - 1))
                : state;
    }

    private static KeyState stateOf(String expectedType, List<Reply> replies) {
        String type = Fields.text(replies.get(0));
        if (type.equals("none")) {
            return KeyState.MISSING;
        }
        Reply pttl = replies.get(replies.size() - 1);
        boolean readable = replies.get(0) instanceof Reply.Status && pttl instanceof Reply.Int;
        return readable && type.equals(expectedType) && replies.size() == 3
                ? KeyReader.stateOf(type, pttl, replies.get(1))
                : new KeyState(type, -1, -1, Reply.Nil.BULK, Reason.REFUSED);
    }

    public void read(Key key, Receiver receiver) {
        byte[][] usage = KeyType.command("MEMORY USAGE _", key.name());
        probes.ask(key.database(), List.of(KeyType.command("TYPE _", key.name()), usage), List.of(), answer -> {
            if (answer.failed()) {
                receiver.onObstacle(Obstacle.PASSING);
                return;
            }
            String type = Fields.text(answer.replies().get(0));
            Optional<byte[][]> length = KeyType.named(type).map(known -> known.length(key.name()));
            if (type.equals("none")) {
                readContent(key, type, 0, receiver);
            } else if (length.isEmpty()) {
                receiver.onObstacle(Obstacle.LASTING);
            } else if (answer.replies().get(1) instanceof Reply.Int bytes) {
                readContent(key, type, bytes.value(), receiver);
            } else {
                measure(key, type, length.get(), receiver);
            }
        });
    }

    private void measure(Key key, String type, byte[][] length, Receiver receiver) {
        probes.ask(key.database(), List.<byte[][]>of(length), List.of(), answer -> {
            if (!answer.failed() && answer.replies().get(0) instanceof Reply.Int count) {
                readContent(key, type, count.value() * (type.equals("string") ? 1 : ELEMENT_BYTES), receiver);
            } else {
                receiver.onObstacle(Obstacle.PASSING);
            }
        });
    }

    private void readContent(Key key, String type, long bytes, Receiver receiver) {
        if (!receiver.wants(bytes)) {
            receiver.onObstacle(Obstacle.LASTING);
            return;
        }
        if (fieldsCanExpire && type.equals("hash")) {
            // HPTTL must be given the fields by name.
            probes.ask(
                    key.database(),
                    List.<byte[][]>of(KeyType.command("HKEYS _", key.name())),
                    List.of(),
                    answer -> readContent(
                            key,
                            type,
                            answer.failed()
                                    ? List.of()
                                    : Fields.elements(answer.replies().get(0)),
                            receiver));
        } else {
            readContent(key, type, List.of(), receiver);
        }
    }

    private void readContent(Key key, String type, List<Reply> fields, Receiver receiver) {
        List<byte[][]> commands = reads(key, type, fields);
        int reads = commands.size();
        if (!fields.isEmpty()) {
            commands.add(KeyType.HASH.length(key.name()));
        }
        probes.ask(key.database(), commands, List.of(key.name()), answer -> {
            KeyState state = answer.failed()
                    ? null
                    : stateOf(type, fields, answer.replies().subList(0, reads));
            if (state != null && state.unread() == null) {
                boolean partial = fieldsCanExpire
                        && !isWhole(state, fields, answer.replies().get(commands.size() - 1));
                receiver.onSnapshot(
                        new Snapshot(state, fields, ExpiryWindow.millis(answer.sentAt()), answer.raced() || partial));
            } else {
                boolean refused = state != null && state.type().equals(type) && state.unread() != Reason.RACE;
                receiver.onObstacle(refused ? Obstacle.LASTING : Obstacle.PASSING);
            }
        });
    }

    /**
     * Whether a hash has no field that went unasked, and none that has expired and is still there. Redis hides such a
     * field from HGETALL, but HLEN counts it, and HSET and HEXPIRE find it.
     */
    private static boolean isWhole(KeyState state, List<Reply> asked, Reply length) {
        List<Reply> held = FieldExpiries.fieldsOf(state);
        return held.isEmpty() || (new HashSet<>(asked).containsAll(held) && Fields.integer(length, -1) == held.size());
    }
}
