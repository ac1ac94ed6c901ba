package dev.understudy.core.internal.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.core.internal.command.Route;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.LongBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Runs a command on every master, and makes one reply of theirs. */
record FanOut(ClusterGateway gateway, NodeLinks links) {

    /** Gives the replies in the order of the nodes, once all have come. */
    static void ask(List<NodeLink> nodes, byte[][] command, Consumer<List<byte[]>> then) {
        SortedMap<Integer, byte[]> replies = new TreeMap<>();
        for (int i = 0; i < nodes.size(); i++) {
            int index = i;
            nodes.get(i).send(command, reply -> {
                replies.put(index, reply);
                if (replies.size() == nodes.size()) {
                    then.accept(List.copyOf(replies.values()));
                }
            });
        }
        if (nodes.isEmpty()) {
            then.accept(List.of());
        }
    }

    /** A node answers WAIT for the writes of the connection that asks, so that goes to the connections that have written. */
    void run(byte[][] command, Route route, Consumer<byte[]> then) {
        List<NodeLink> nodes = Traits.of(command).session() == SessionRole.WAIT ? links.writers() : List.of();
        if (nodes == null) {
            then.accept(Frames.refusal(
                    Route.nameOf(command), "a connection that carried this client's writes has been closed"));
            return;
        }
        NodeLink home = links.home();
        List<NodeLink> homeFirst = (nodes.isEmpty() ? links.toAllMasters() : nodes)
                .stream()
                        .sorted(Comparator.comparing(link -> !link.equals(home)))
                        .toList();
        ask(homeFirst, command, frames -> {
            byte[] reply = answer(route, frames);
            if (!FrameReader.isError(reply)) {
                gateway.scripts.learn(command);
            }
            then.accept(reply);
        });
    }

    private byte[] answer(Route route, List<byte[]> frames) {
        List<byte[]> errors = frames.stream().filter(FrameReader::isError).toList();
        if (route == Route.UNION && errors.isEmpty()) {
            return concatenate(frames);
        }
        List<Reply> replies = frames.stream()
                .filter(frame -> !FrameReader.isError(frame))
                .map(FrameReader::decode)
                .toList();
        if (errors.isEmpty() || (!replies.isEmpty() && doesWithout(route, errors))) {
            return RespEncoder.toBytes(merge(route, replies), links.identity.protocol());
        }
        if (route == Route.ALL && !replies.isEmpty()) {
            gateway.reportPossibleLoss(); // The client is told of a failure, and yet some nodes have done it.
        }
        return errors.stream()
                .filter(error -> !FrameReader.startsWith(error, "-NOTBUSY"))
                .findFirst()
                .orElse(errors.get(0));
    }

    /** One array with the elements of all. They are not decoded, since KEYS would then take several times its size. */
    private static byte[] concatenate(List<byte[]> arrays) {
        ByteBuf[] parts = new ByteBuf[arrays.size() + 1];
        long count = 0;
        for (int i = 0; i < arrays.size(); i++) {
            ByteBuf array = Unpooled.wrappedBuffer(arrays.get(i));
            String header = array.readCharSequence(array.bytesBefore((byte) '\n') + 1, ISO_8859_1)
                    .toString();
            count += Long.parseLong(header.substring(1).strip());
            parts[i + 1] = array;
        }
        parts[0] = Unpooled.wrappedBuffer(Ascii.bytes("*" + count + "\r\n"));
        return ByteBufUtil.getBytes(Unpooled.wrappedBuffer(parts));
    }

    /** INFO is needed most when a node is down. */
    private static boolean doesWithout(Route route, List<byte[]> errors) {
        return route == Route.ANY
                || (route == Route.INFO
                        && errors.stream().allMatch(error -> FrameReader.startsWith(error, "-CLUSTERDOWN")));
    }

    private static Reply merge(Route route, List<Reply> replies) {
        return switch (route) {
            case SUM -> fold(replies, Long::sum);
            case LEAST -> fold(replies, Math::min);
            case GREATEST -> fold(replies, Math::max);

            case RANDOM -> {
                List<Reply> keys =
                        replies.stream().filter(Reply.Bulk.class::isInstance).toList();
                yield keys.isEmpty()
                        ? replies.get(0)
                        : keys.get(ThreadLocalRandom.current().nextInt(keys.size()));
            }
            case INFO -> StandaloneView.info(replies);
            default -> replies.get(0);
        };
    }

    /** Combines the integers that stand in the same place. */
    private static Reply fold(List<Reply> replies, LongBinaryOperator operator) {
        Reply first = replies.get(0);
        if (first instanceof Reply.Aggregate aggregate) {
            return aggregate.with(IntStream.range(0, aggregate.elements().size())
                    .mapToObj(i -> fold(
                            replies.stream()
                                    .flatMap(reply -> Stream.ofNullable(Fields.get(reply, i)))
                                    .toList(),
                            operator))
                    .toList());
        }
        LongStream numbers = replies.stream().mapToLong(reply -> Fields.integer(reply, 0));
        return first instanceof Reply.Int
                ? Reply.integer(numbers.reduce(operator).orElseThrow())
                : first;
    }
}
