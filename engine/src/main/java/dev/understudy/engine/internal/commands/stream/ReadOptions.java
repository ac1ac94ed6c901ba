package dev.understudy.engine.internal.commands.stream;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Timeout;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/**
 * The arguments of XREAD and XREADGROUP up to their keys.
 *
 * @param count the most entries to read from each stream, or 0 if none was given
 * @param deadline when to stop waiting, or nothing if the command is not to wait
 * @param group the index of the group's name, which the consumer's follows; 0 for XREAD
 * @param firstKey the index of the first key. As many IDs follow the keys
 */
record ReadOptions(long count, OptionalLong deadline, int group, boolean noAck, int firstKey, int streams) {
    static ReadOptions parse(Call call, boolean grouped) {
        long count = 0;
        OptionalLong deadline = OptionalLong.empty();
        int group = 0;
        boolean noAck = false;
        for (int i = 1; i < call.count(); i++) {
            switch (call.keyword(i)) {
                case "COUNT" -> count = Math.max(0, call.integer(call.valueAfter(i++)));
                case "BLOCK" -> deadline = OptionalLong.of(deadline(call, call.valueAfter(i++)));
                case "GROUP" -> {
                    group = call.valueAfter(i++);
                    i = call.valueAfter(i);
                    requireGrouped(grouped, "GROUP");
                }
                case "NOACK" -> {
                    requireGrouped(grouped, "NOACK");
                    noAck = true;
                }
                case "STREAMS" -> {
                    int streams = countStreams(call, call.valueAfter(i), grouped);
                    if (grouped && group == 0) {
                        throw new CommandException("ERR Missing GROUP option for XREADGROUP");
                    }
                    return new ReadOptions(count, deadline, group, noAck, i + 1, streams);
                }
                default -> throw CommandException.syntax();
            }
        }
        throw CommandException.syntax();
    }

    /** Finds the keys. Options are stepped over, since a group or a consumer may be called "streams". */
    static List<byte[]> keysIn(byte[][] arguments) {
        for (int i = 1; i < arguments.length; i++) {
            switch (Ascii.upper(arguments[i])) {
                case "COUNT", "BLOCK" -> i++;
                case "GROUP" -> i += 2;
                case "STREAMS" -> {
                    return Arrays.asList(arguments).subList(i + 1, i + 1 + (arguments.length - i - 1) / 2);
                }
                default -> {}
            }
        }
        return List.of();
    }

    private static long deadline(Call call, int index) {
        if (call.client().isScript() && !call.has(Feature.SCRIPTS_CALL_BLOCKING_READS)) {
            throw new CommandException(
                    "ERR " + call.text(0) + " command is not allowed with BLOCK option from scripts");
        }
        return Timeout.fromMillis(call, index);
    }

    private static int countStreams(Call call, int firstKey, boolean grouped) {
        int rest = call.count() - firstKey;
        if (rest % 2 != 0) {
            boolean named = call.has(Feature.UNBALANCED_NAMES_COMMAND);
            String ids = named && grouped
                    ? " or '>'"
                    : call.has(Feature.XREAD_LAST_LIVE_ENTRY) ? ", '+', or '$'" : " or '$'";
            throw new CommandException(
                    "ERR Unbalanced " + (named ? "'" + call.command().name() + "'" : "XREAD")
                            + " list of streams: for each stream key an ID" + ids + " must be specified.");
        }
        return rest / 2;
    }

    private static void requireGrouped(boolean grouped, String option) {
        if (!grouped) {
            throw new CommandException(
                    "ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }
}
