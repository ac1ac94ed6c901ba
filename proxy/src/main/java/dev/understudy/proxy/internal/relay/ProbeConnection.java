package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.core.internal.wire.Loops;
import dev.understudy.core.internal.wire.Outbox;
import dev.understudy.proxy.internal.journal.BudgetedReader;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.proxy.internal.journal.Probes;
import dev.understudy.proxy.internal.order.CallQueue;
import dev.understudy.proxy.internal.order.KeyAccess;
import dev.understudy.proxy.internal.order.Origin;
import dev.understudy.proxy.internal.order.PrimaryCall;
import dev.understudy.proxy.internal.session.ObserverContext;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The proxy's own connection to the primary. Its reads take their place in the journal as a client's do. */
final class ProbeConnection extends BudgetedReader {

    private final ObserverLoop observing;
    private final ObserverContext observers;
    private final Channel channel;
    private final Outbox outbox;
    private final CallQueue queue;

    /** Each is given its reply, or null if that is lost or was too long to keep. */
    private final Deque<Consumer<byte @Nullable []>> unanswered = new ArrayDeque<>();

    /** Those that are unanswered, for the observer loop. */
    private final Deque<PrimaryCall> calls = new ArrayDeque<>();

    private int database;
    private boolean selectFailed;
    private boolean closed;

    ProbeConnection(Relay relay, Channel channel, CallQueue queue) {
        super(relay.observers().budget());
        this.observing = relay.observing();
        this.observers = relay.observers();
        this.channel = channel;
        this.outbox = new Outbox(channel);
        this.queue = queue;
        channel.pipeline().addLast(this);
    }

    CallQueue queue() {
        return queue;
    }

    boolean isUsable() {
        return !closed && queue.standing() != Origin.Standing.FORMER;
    }

    /**
     * Logs in, and then tells why that failed, or null if it did not.
     *
     * @param noTouch whether the server can be asked to leave idle times alone
     */
    void logIn(Endpoint primary, boolean noTouch, Consumer<@Nullable String> then) {
        List<String> failures = new ArrayList<>();
        BiConsumer<byte[][], byte @Nullable []> check = (command, reply) -> {
            if (reply == null) {
                failures.add("it closed the connection");
            } else if (decode(reply) instanceof Reply.Err error && !error.code().equals("NOPERM")) {
                failures.add(primary.refusal(Ascii.text(command[0]), error).getMessage());
            }
        };
        primary.identity(Protocol.RESP2)
                .handshake()
                .forEach(command -> send(command, reply -> check.accept(command, reply)));
        if (noTouch) {
            send(Commands.NO_TOUCH, reply -> {});
        }
        send(Commands.PING, pong -> {
            check.accept(Commands.PING, pong);
            then.accept(failures.isEmpty() ? null : failures.get(0));
        });
    }

    /** As {@link Probes#ask}. It runs {@code onAnswer} on this thread first. */
    void ask(
            int inDatabase,
            List<byte[][]> commands,
            KeyAccess access,
            Runnable onAnswer,
            Consumer<Probes.Answer> then) {
        if (inDatabase != database) {
            database = inDatabase;
            send(Commands.select(inDatabase), reply -> selectFailed = reply == null || isError(reply));
        }
        long sentAt = System.nanoTime();
        observing.execute(() -> calls.add(observers.sequencer().sent(queue, access, false, sentAt)));
        List<byte[]> frames = new ArrayList<>();
        Consumer<byte @Nullable []> keep = reply -> {
            if (reply != null && !selectFailed && observers.budget().tryTake(reply.length)) {
                frames.add(reply);
            }
        };
        commands.subList(0, commands.size() - 1).forEach(command -> send(command, keep));
        send(commands.get(commands.size() - 1), keep.andThen(last -> {
            long now = System.nanoTime();
            observing.execute(() -> journal(frames, frames.size() == commands.size(), sentAt, now, then));
            onAnswer.run();
        }));
    }

    private void journal(List<byte[]> frames, boolean whole, long sentAt, long now, Consumer<Probes.Answer> then) {
        PrimaryCall call = calls.remove();
        long weight = frames.stream().mapToLong(frame -> frame.length).sum();
        observers.budget().release(weight);
        // The replies are decoded by whoever asked, on their thread.
        Runnable answer = () -> then.accept(new Probes.Answer(
                whole && call.reachedPrimary()
                        ? frames.stream().map(FrameReader::decode).toList()
                        : List.of(),
                sentAt,
                call.overlap()));
        observers.answered(call, new JournalEntry.Callback(answer, JournalEntry.OVERHEAD_BYTES + weight), now);
    }

    void close() {
        Loops.close(channel);
    }

    private void send(byte[][] command, Consumer<byte @Nullable []> then) {
        if (closed) {
            then.accept(null);
        } else {
            unanswered.add(then);
            outbox.writeCommand(command);
        }
    }

    @Override
    protected void onReply(byte[] frame, @Nullable Reason cut) {
        if (frame[0] != '>' && !unanswered.isEmpty()) {
            unanswered.remove().accept(cut == null ? frame : null);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        releaseReply();
        // What is asked meanwhile joins the end of the line, so that the calls end in their order.
        while (!unanswered.isEmpty()) {
            unanswered.remove().accept(null);
        }
        closed = true;
    }
}
