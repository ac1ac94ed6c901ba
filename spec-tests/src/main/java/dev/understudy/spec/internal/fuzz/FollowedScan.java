package dev.understudy.spec.internal.fuzz;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A scan from cursor 0 to its end.
 *
 * @param reply what one call would give that returned each element once, or else the first reply that is no page
 */
record FollowedScan(Reply reply, int calls) {
    /** Five times what Redis needs for the largest collection that is generated, at one bucket a call. */
    private static final int MOST_CALLS = 20_000;

    private static final Reply START = Reply.bulk("0");

    static FollowedScan follow(byte[][] command, RespConnection connection) throws IOException {
        int cursor = cursorPosition(command);
        Reply page = connection.call(command);
        if (!Arguments.is(command, cursor, "0")) {
            return new FollowedScan(page, 1);
        }
        Set<List<Reply>> items = new LinkedHashSet<>();
        for (int calls = 1; calls < MOST_CALLS; calls++) {
            if (!(page instanceof Reply.Array parts
                    && parts.elements().size() == 2
                    && parts.elements().get(0) instanceof Reply.Bulk next
                    && parts.elements().get(1) instanceof Reply.Array elements)) {
                return new FollowedScan(page, calls);
            }
            items.addAll(Fields.groups(elements.elements(), width(command)));
            if (next.equals(START)) {
                Reply all = elements.with(items.stream().flatMap(List::stream).toList());
                return new FollowedScan(Reply.array(START, all), calls);
            }
            page = connection.call(Arguments.with(command, cursor, next.bytes()));
        }
        throw new IOException("the cursor did not come back to 0 in " + MOST_CALLS + " calls");
    }

    /** A fixture cannot pass a cursor on, so there a script does. It returns the {@link #items} in any order. */
    static byte[][] asScript(byte[][] command) {
        int cursor = cursorPosition(command);
        List<byte[]> keys = List.of(command).subList(1, cursor);
        String script = "local seen, all, width = {}, {}, " + width(command)
                + " repeat local page = redis.call(unpack(ARGV)) ARGV[" + (cursor + 1) + "] = page[1]"
                + " for i = 1, #page[2], width do local item = {unpack(page[2], i, i + width - 1)}"
                + " local id = table.concat(item, ' ') if not seen[id] then seen[id] = true all[#all + 1] = item end end"
                + " until page[1] == '0' return all";
        List<byte[]> eval = new ArrayList<>(List.of(RespConnection.command("EVAL", script)));
        eval.add(Ascii.bytes(keys.size()));
        eval.addAll(keys);
        eval.addAll(List.of(command));
        return eval.toArray(byte[][]::new);
    }

    /** Each element of a followed scan's reply as an array, with its value if it has one. */
    static List<Reply> items(byte[][] command, Reply reply) {
        return Fields.groups(Fields.elements(Fields.get(reply, 1)), width(command)).stream()
                .<Reply>map(Reply.Array::new)
                .toList();
    }

    private static int cursorPosition(byte[][] command) {
        return Traits.of(command).has(Trait.LISTS_KEYS) ? 1 : 2;
    }

    private static int width(byte[][] command) {
        return Traits.of(command).family().hasPairs() && !Arguments.has(command, 3, "novalues", "noscores") ? 2 : 1;
    }
}
