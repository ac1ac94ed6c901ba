package dev.understudy.engine.internal.commands.string;

import static dev.understudy.engine.internal.core.Flag.READONLY;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Subsequence;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RequestDecoder;
import java.util.List;

/** LCS key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN] */
public final class LcsCommand {
    public static final List<Command> ROWS = List.of(new Command("lcs", -3, Keys.FIRST_TWO, LcsCommand::lcs, READONLY));

    private record Options(boolean length, boolean indexes, long minRun, boolean withRunLength) {}

    private LcsCommand() {}

    private static Reply lcs(Call call) {
        byte[] a = string(call, 1);
        byte[] b = string(call, 2);
        Options options = parse(call);
        if (Subsequence.cells(a.length, b.length) * Integer.BYTES > RequestDecoder.MAX_BULK_LENGTH) {
            throw new CommandException("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }
        Subsequence common = Subsequence.longest(a, b);
        Reply length = Reply.integer(common.bytes().length);
        if (!options.indexes) {
            return options.length ? length : Reply.bulk(common.bytes());
        }
        List<Reply> matches = common.runs().stream()
                .filter(run -> run.length() >= options.minRun)
                .map(run -> match(run, options.withRunLength))
                .toList();
        return Reply.map(Reply.bulk("matches"), new Reply.Array(matches), Reply.bulk("len"), length);
    }

    private static byte[] string(Call call, int index) {
        Entry entry = call.db().find(call.arg(index));
        if ((entry == null ? StringValue.EMPTY : entry.value()) instanceof StringValue string) {
            return string.toBytes();
        }
        throw new CommandException("ERR The specified keys must contain string values");
    }

    private static Options parse(Call call) {
        boolean length = false;
        boolean indexes = false;
        boolean withRunLength = false;
        long minRun = 0;
        for (int i = 3; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "LEN" -> length = true;
                case "IDX" -> indexes = true;
                case "WITHMATCHLEN" -> withRunLength = true;
                case "MINMATCHLEN" -> minRun = call.integer(call.valueAfter(i++));
                default -> throw CommandException.syntax();
            }
        }
        if (length && indexes) {
            throw new CommandException("ERR If you want both the length and indexes, please just use IDX.");
        }
        return new Options(length, indexes, minRun, withRunLength);
    }

    private static Reply match(Subsequence.Run run, boolean withLength) {
        Reply inA = Reply.array(Reply.integer(run.startInA()), Reply.integer(run.startInA() + run.length() - 1L));
        Reply inB = Reply.array(Reply.integer(run.startInB()), Reply.integer(run.startInB() + run.length() - 1L));
        return withLength ? Reply.array(inA, inB, Reply.integer(run.length())) : Reply.array(inA, inB);
    }
}
