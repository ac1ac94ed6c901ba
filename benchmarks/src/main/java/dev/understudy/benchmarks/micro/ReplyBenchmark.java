package dev.understudy.benchmarks.micro;

import dev.understudy.core.internal.command.CommandCatalog;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.ReplyDecoder;
import dev.understudy.resp.internal.RequestDecoder;
import dev.understudy.resp.internal.RespEncoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;

/** Reading a command, writing and reading a reply, and comparing two replies as bytes and by rule. */
public class ReplyBenchmark extends Micro {
    private final byte[][] set = CliQuoting.split("SET key:000000012345 xxx");
    private final byte[][] smembers = CliQuoting.split("SMEMBERS tags");
    private final Reply.Set members = new Reply.Set(
            IntStream.range(0, 100).mapToObj(i -> Reply.bulk("member:" + i)).toList());
    private final Reply shuffled;
    private final byte[] wire = RespEncoder.toBytes(members, Protocol.RESP3);
    private final byte[] sameWire = wire.clone();
    private final ByteBuf request = Unpooled.directBuffer();
    private final ByteBuf reply = Unpooled.directBuffer().writeBytes(wire);
    private final ByteBuf output = Unpooled.directBuffer();
    private final RequestDecoder requests = new RequestDecoder();
    private final ReplyDecoder replies = new ReplyDecoder();
    private final ReplyComparison comparison = new ReplyComparison(CommandCatalog.EMPTY);

    public ReplyBenchmark() {
        RespEncoder.writeCommand(set, request);
        List<Reply> elements = new ArrayList<>(members.elements());
        Collections.shuffle(elements, new Random(1));
        shuffled = members.with(elements);
    }

    @Benchmark
    public byte @Nullable [][] decodeSet() {
        return requests.next(request.readerIndex(0));
    }

    @Benchmark
    public ByteBuf encodeHundredMembers() {
        output.clear();
        RespEncoder.write(members, Protocol.RESP3, () -> output);
        return output;
    }

    @Benchmark
    public @Nullable Reply decodeHundredMembers() {
        return replies.next(reply.readerIndex(0));
    }

    @Benchmark
    public boolean compareAsBytes() {
        return Arrays.equals(wire, sameWire);
    }

    @Benchmark
    public Outcome compareInAnyOrder() {
        return comparison.compare(smembers, members, shuffled, Duration.ZERO);
    }
}
