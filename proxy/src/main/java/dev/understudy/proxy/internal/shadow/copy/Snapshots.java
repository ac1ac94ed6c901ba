package dev.understudy.proxy.internal.shadow.copy;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.dataset.FieldExpiries;
import dev.understudy.core.internal.dataset.KeyReader;
import dev.understudy.core.internal.dataset.KeyState;
import dev.understudy.core.internal.dataset.KeyType;
import dev.understudy.core.internal.dataset.Piece;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.proxy.internal.journal.Overlap;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.shadow.trust.ExpiryWindow;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Reads what a key holds on the primary, at a known place in the journal.
 *
 * <p>Every read asks for a limited number of elements, and most keys fit in the first. A longer key is walked in small
 * pieces, which count its real bytes and stop at the receiver's limit. Those pieces may be of different moments, so
 * they are thrown away: a key that has proved small enough is read once more, in one piece.
 */
public final class Snapshots {
    private static final int PIECE_BYTES = 64 << 10;
    private static final int PIECE_ELEMENTS = 128;

    /** For the first piece of a key whose size the primary will not guess. */
    private static final int FEW_ELEMENTS = 16;

    /** A stream shows each pending entry twice, under its group and under its consumer. */
    private static final int PENDING_ENTRY_BYTES = 100;

    private static final int MAX_ROUNDS = 4;
    private static final int MAX_HELD_BYTES = 8 << 20;

    /**
     * One key as the primary held it.
     *
     * @param length the bytes of a string or the elements of a collection
     * @param fields those of a hash whose expiry was asked for
     * @param replies those to {@link #reads}
     * @param readAt {@link ExpiryWindow#millis} before the primary was read
     */
    public record Snapshot(
            KeyState state, long length, List<Reply> fields, List<Reply> replies, long readAt, Overlap overlap) {}

    /** Why there is no snapshot. */
    public enum Obstacle {
        /** The key changed its type meanwhile, or the primary did not answer. */
        PASSING,
        /** It is too large, or of a type that we cannot read, or not ours to read. */
        LASTING
    }

    /** Whoever has a key read. Told on the shadow's thread and in the journal's order. */
    public interface Reader {
        /** Whether to go on with a key that holds at least this much. Asked again after each piece. */
        boolean wants(long bytes);

        /** The primary has sent this much more. */
        default void onRead(long bytes) {}

        void onObstacle(Obstacle obstacle);
    }

    /** Told of the snapshot or of an obstacle. */
    public interface Receiver extends Reader {
        void onSnapshot(Snapshot snapshot);
    }

    private final Probes probes;
    private final Executor inTurn;
    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private long heldBytes;
    private final boolean fieldsCanExpire;

    /** @param inTurn runs an action once the shadow has answered all that it has been sent */
    public Snapshots(Probes probes, Executor inTurn, CommandCatalog catalog) {
        this.fieldsCanExpire = catalog.find(RespConnection.command("HPTTL")) != null;
        this.probes = probes;
        this.inTurn = inTurn;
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
        new Reading(key, receiver).start();
    }

    /** Starts what is waiting, as far as the replies under way and those that the shadow has yet to take leave room. */
    private void admit() {
        while (!waiting.isEmpty() && heldBytes < MAX_HELD_BYTES) {
            waiting.remove().run();
        }
    }

    private final class Reading {
        private final Key key;
        private final Receiver receiver;
        private KeySize size = new KeySize("none", 0);
        private List<Reply> fields = List.of();
        private long length;
        private int rounds;
        private boolean failedBefore;

        // Of the pieces in this round.
        private long bytes;
        private long elements;

        Reading(Key key, Receiver receiver) {
            this.key = key;
            this.receiver = receiver;
        }

        void start() {
            probes.ask(key.database(), KeySize.commands(key), List.of(), answer -> {
                if (answer.failed()) {
                    receiver.onObstacle(Obstacle.PASSING);
                    return;
                }
                size = KeySize.of(answer.replies());
                KeyType type = KeyType.named(size.type()).orElse(null);
                if (size.type().equals("none")) {
                    ask(reads(key, size.type(), List.of()), 0, this::conclude);
                } else if (type == null || !receiver.wants(size.leastBytes())) {
                    receiver.onObstacle(Obstacle.LASTING);
                } else if (type == KeyType.STRING) {
                    beginRound(type, PIECE_BYTES, Math.min(size.bytes(), PIECE_BYTES));
                } else {
                    boolean small = size.bytes() <= PIECE_BYTES;
                    beginRound(type, size.bytes() < 0 ? FEW_ELEMENTS : small ? PIECE_ELEMENTS : 1, size.bytes());
                }
            });
        }

        private void beginRound(KeyType type, long count, long expectedBytes) {
            bytes = 0;
            elements = 0;
            if (++rounds > MAX_ROUNDS) {
                receiver.onObstacle(Obstacle.PASSING);
            } else {
                readPiece(type, Piece.START, count, expectedBytes < 0 ? PIECE_BYTES : expectedBytes);
            }
        }

        private void readPiece(KeyType type, String from, long count, long expectedBytes) {
            List<byte[][]> commands = reads(key, size.type(), fields);
            commands.set(1, type.piece(key.name(), from, count));
            commands.add(type.length(key.name()));
            ask(commands, expectedBytes, answer -> {
                List<Reply> replies = new ArrayList<>(answer.replies());
                length = Fields.integer(replies.remove(replies.size() - 1), 0);
                Piece piece = Piece.of(type, from, count, replies.get(1));
                replies.set(1, piece.content());
                long pieceBytes = piece.bytes();
                receiver.onRead(pieceBytes);
                bytes += pieceBytes;
                elements += piece.elements() + piece.unseen();
                long leastPerElement = type == KeyType.STRING ? 1 : Piece.OVERHEAD_BYTES;
                if (!receiver.wants(Math.max(bytes + piece.unseen() * PENDING_ENTRY_BYTES, length * leastPerElement))) {
                    receiver.onObstacle(Obstacle.LASTING);
                } else if (piece.next() != null && type != KeyType.STRING) {
                    long fitting = PIECE_BYTES * piece.elements() / pieceBytes;
                    long next = Math.max(1, Math.min(fitting, Math.min(4 * count, PIECE_ELEMENTS)));
                    readPiece(type, piece.next(), next, PIECE_BYTES);
                } else if (piece.next() != null || piece.unseen() > 0 || !from.equals(Piece.START)) {
                    // With room for it to grow meanwhile.
                    long all = Math.max(length, elements);
                    beginRound(type, 2 * all + PIECE_ELEMENTS, Math.max(bytes, length));
                } else {
                    takeWhole(type, count, new Probes.Answer(replies, answer.sentAt(), answer.overlap()));
                }
            });
        }

        private void takeWhole(KeyType type, long count, Probes.Answer answer) {
            if (!fieldsCanExpire || type != KeyType.HASH) {
                conclude(answer);
                return;
            }
            KeyState state = stateOf(size.type(), fields, answer.replies());
            if (fields.isEmpty() && !FieldExpiries.fieldsOf(state).isEmpty()) {
                // HPTTL must be given the fields by name.
                fields = FieldExpiries.fieldsOf(state);
                beginRound(type, Math.max(count, 2 * length), 2 * bytes);
            } else {
                deliver(state, answer, isWhole(state, fields, length) ? answer.overlap() : Overlap.ANY);
            }
        }

        private void conclude(Probes.Answer answer) {
            deliver(stateOf(size.type(), fields, answer.replies()), answer, answer.overlap());
        }

        private void deliver(KeyState state, Probes.Answer answer, Overlap overlap) {
            if (state.unread() == null) {
                receiver.onSnapshot(new Snapshot(
                        state, length, fields, answer.replies(), ExpiryWindow.millis(answer.sentAt()), overlap));
            } else {
                boolean refused = state.type().equals(size.type()) && state.unread() != Reason.RACE;
                receiver.onObstacle(refused ? Obstacle.LASTING : Obstacle.PASSING);
            }
        }

        private void ask(List<byte[][]> commands, long expectedBytes, Consumer<Probes.Answer> then) {
            waiting.add(() -> {
                heldBytes += expectedBytes;
                probes.ask(key.database(), commands, List.of(key.name()), answer -> {
                    if (!answer.failed()) {
                        then.accept(answer);
                    } else if (failedBefore) {
                        // The primary has answered since, so it is the reply that is too long to be kept.
                        receiver.onObstacle(Obstacle.LASTING);
                    } else {
                        failedBefore = true;
                        fields = List.of();
                        start();
                    }
                    inTurn.execute(() -> {
                        heldBytes -= expectedBytes;
                        admit();
                    });
                });
            });
            admit();
        }
    }

    /**
     * Whether a hash has no field that went unasked, and none that has expired and is still there. Redis hides such a
     * field from HGETALL, but HLEN counts it, and HSET and HEXPIRE find it.
     */
    private static boolean isWhole(KeyState state, List<Reply> asked, long length) {
        List<Reply> held = FieldExpiries.fieldsOf(state);
        return held.isEmpty() || (new HashSet<>(asked).containsAll(held) && length == held.size());
    }
}
