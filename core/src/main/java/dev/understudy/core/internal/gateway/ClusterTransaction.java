package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Commands;
import dev.understudy.core.internal.command.Route;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client's MULTI and WATCH. No node is known before a key is named, and the slot may move before EXEC, so the
 * commands are queued here and sent together.
 */
final class ClusterTransaction {
    private static final int MAX_MEGABYTES = 64;
    private static final byte[] QUEUED = Ascii.bytes("+QUEUED\r\n");
    private static final byte[] CROSS_SLOT = FrameReader.error("CROSSSLOT Keys in request don't hash to the same slot");

    private final NodeLinks links;
    private final boolean hasDatabases;
    private final List<byte[][]> queued = new ArrayList<>();
    private final Set<NodeLink> watching = new HashSet<>();
    private int watchedSlot = HashSlot.NONE;
    private int slot = HashSlot.NONE;
    private long bytes;
    private boolean open;
    private boolean spoiled;

    /** @param hasDatabases whether the cluster has more than database 0 */
    ClusterTransaction(NodeLinks links, boolean hasDatabases) {
        this.hasDatabases = hasDatabases;
        this.links = links;
    }

    static boolean isAbout(byte[][] command) {
        SessionRole role = Traits.of(command).session();
        return role == SessionRole.MULTI || role == SessionRole.WATCH || role == SessionRole.UNWATCH;
    }

    long bytes() {
        return bytes;
    }

    boolean isOpen() {
        return open;
    }

    /** @param queueable whether the command is known, has the right number of arguments, and is allowed after MULTI */
    void take(byte[][] command, List<byte[]> keys, Route route, boolean queueable, Consumer<byte[]> then) {
        SessionRole role = Traits.of(command).session();
        if (!open) {
            prepare(role, command, keys, then);
        } else if (command.length == 1 && role == SessionRole.EXEC) {
            execute(command, reply -> keepDatabase(reply, () -> end(reply, then)));
        } else if (command.length == 1 && role == SessionRole.DISCARD) {
            end(Frames.OK, then);
        } else if (command.length == 1 && role == SessionRole.MULTI) {
            then.accept(FrameReader.error("ERR MULTI calls can not be nested"));
        } else if (command.length > 1 && role == SessionRole.WATCH) {
            then.accept(FrameReader.error("ERR WATCH inside MULTI is not allowed"));
        } else if (!queueable || HashSlot.of(keys) == HashSlot.SEVERAL) {
            spoiled = true;
            fetchError(command, role == SessionRole.EXEC ? reply -> end(reply, then) : then);
        } else {
            then.accept(queue(command, keys, route));
        }
    }

    /** The nodes have dropped their part of it. */
    void forget() {
        queued.clear();
        watching.clear();
        watchedSlot = HashSlot.NONE;
        slot = HashSlot.NONE;
        bytes = 0;
        open = false;
        spoiled = false;
    }

    private void prepare(@Nullable SessionRole role, byte[][] command, List<byte[]> keys, Consumer<byte[]> then) {
        if (role == SessionRole.MULTI) {
            open = true;
            then.accept(Frames.OK);
        } else if (role == SessionRole.WATCH) {
            watch(command, HashSlot.of(keys.get(0)), then);
        } else {
            links.home().send(command, reply -> end(reply, then));
        }
    }

    private void watch(byte[][] command, int keySlot, Consumer<byte[]> then) {
        SlotQueue.Attempt attempt = (link, introduce, answer) -> {
            introduce.run();
            link.send(command, reply -> {
                if (!FrameReader.isError(reply)) {
                    watching.add(link);
                    watchedSlot = HashSlot.join(watchedSlot, keySlot);
                }
                answer.accept(reply);
            });
        };
        links.queue(keySlot).add(null, attempt, then);
    }

    private byte[] queue(byte[][] command, List<byte[]> keys, Route route) {
        byte[] reply = QUEUED;
        long total = bytes + ClusterSession.weigh(command);
        if (route != Route.HOME && route != Route.IDLE && !isSelect(command)) {
            String name = Route.nameOf(command);
            reply = Frames.refusal(name + " inside MULTI", "a transaction runs on one node");
        } else if (isSelect(command) && !hasDatabases && !Arguments.is(command, 1, "0")) {
            // A node would refuse it only as it ran, and run the rest in the wrong database.
            reply = FrameReader.error("ERR SELECT is not allowed in cluster mode");
        } else if (total > MAX_MEGABYTES << 20) {
            reply = Frames.refusal("a transaction of over " + MAX_MEGABYTES + " MB", "it is held until EXEC");
        } else {
            queued.add(command);
            bytes = total;
            slot = HashSlot.join(slot, HashSlot.of(keys));
        }
        spoiled |= FrameReader.isError(reply);
        return reply;
    }

    /** Has a node word the error for a command that cannot be queued, in a transaction so that it cannot run. */
    private void fetchError(byte[][] command, Consumer<byte[]> then) {
        NodeLink link = links.home();
        begin(link, then, () -> {
            link.send(
                    command,
                    reply -> then.accept(
                            FrameReader.isError(reply)
                                    ? reply
                                    : Frames.refusal("this command", "its keys are unknown")));
            link.tell(Commands.DISCARD);
        });
    }

    private void execute(byte[][] exec, Consumer<byte[]> then) {
        int target = slot == HashSlot.NONE ? watchedSlot : slot;
        if (spoiled) {
            then.accept(FrameReader.error("EXECABORT Transaction discarded because of previous errors."));
        } else if (slot == HashSlot.SEVERAL || (watching.size() > 1 && watchedSlot == HashSlot.SEVERAL)) {
            then.accept(CROSS_SLOT);
        } else if (target >= 0) {
            links.queue(target).add(null, (link, introduce, answer) -> attempt(exec, link, introduce, answer), then);
        } else {
            attempt(
                    exec,
                    watching.isEmpty() ? links.home() : watching.iterator().next(),
                    () -> {},
                    then);
        }
    }

    private void attempt(byte[][] exec, NodeLink link, Runnable introduce, Consumer<byte[]> then) {
        if (!Set.of(link).containsAll(watching) || (watchedSlot != HashSlot.NONE && watching.isEmpty())) {
            // The watch is not where the transaction would run. If that is because the slot moved, the client retries.
            byte[] aborted = RespEncoder.toBytes(Reply.Nil.ARRAY, links.identity.protocol());
            boolean moved = HashSlot.join(slot, watchedSlot) != HashSlot.SEVERAL || watching.isEmpty();
            link.later(() -> then.accept(moved ? aborted : CROSS_SLOT));
            return;
        }
        introduce.run();
        begin(link, then, () -> {
            List<byte[]> errors = new ArrayList<>();
            for (byte[][] command : queued) {
                link.send(command, reply -> {
                    if (FrameReader.isError(reply)) {
                        errors.add(reply);
                    }
                });
            }
            Consumer<byte[]> onReply = reply -> {
                watching.remove(link);
                then.accept(errors.isEmpty() || !FrameReader.isError(reply) ? reply : abortedBy(errors.get(0)));
            };
            if (queued.stream().anyMatch(ClusterTransaction::isSelect)) {
                link.send(exec, onReply);
            } else {
                link.relay(exec, exec, onReply);
            }
        });
    }

    /** A SELECT that ran in the transaction holds after it, so the other nodes must follow. */
    private void keepDatabase(byte[] reply, Runnable then) {
        List<byte[]> results =
                queued.stream().anyMatch(ClusterTransaction::isSelect) ? FrameReader.elements(reply) : List.of();
        for (int i = results.size() - 1; i >= 0; i--) {
            if (isSelect(queued.get(i)) && !FrameReader.isError(results.get(i))) {
                links.identity = links.identity.after(queued.get(i));
                NodeLinks.tellEach(links.open(), queued.get(i), then);
                return;
            }
        }
        then.run();
    }

    private static boolean isSelect(byte[][] command) {
        return Traits.of(command).session() == SessionRole.SELECT;
    }

    /** Nothing is sent behind a MULTI that the node may yet refuse, or it would run outside the transaction. */
    private static void begin(NodeLink link, Consumer<byte[]> onRefusal, Runnable body) {
        link.send(Commands.MULTI, reply -> {
            if (FrameReader.isError(reply)) {
                onRefusal.accept(reply);
            } else {
                body.run();
            }
        });
    }

    /** The client was told QUEUED, so EXEC must give the cause. */
    private byte[] abortedBy(byte[] error) {
        return Redirection.in(error, slot) != null || FrameReader.startsWith(error, "-CLUSTERDOWN")
                ? error
                : FrameReader.error(
                        "EXECABORT Transaction discarded because of: " + Fields.text(FrameReader.decode(error)));
    }

    private void end(byte[] reply, Consumer<byte[]> then) {
        List<NodeLink> watchers =
                watching.stream().filter(link -> !link.isClosed()).toList();
        forget();
        FanOut.ask(watchers, Commands.UNWATCH, unused -> then.accept(reply));
    }
}
