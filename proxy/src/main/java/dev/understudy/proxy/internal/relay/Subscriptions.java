package dev.understudy.proxy.internal.relay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a client subscribes to. That tells messages from replies, and how many confirmations answer a command. */
final class Subscriptions {
    private static final Pattern FIRST_WORD =
            Pattern.compile("[*>]\\d\r\n\\$\\d+\r\n([ps]?)(message|subscribe|unsubscribe)\r\n");
    private static final int HEAD_BYTES = 32;

    /** By the letter before "subscribe": none for channels, p for patterns, s for shard channels. */
    private final Map<String, Set<Reply>> names = new HashMap<>();

    private int confirmationsDue;
    private boolean resp2 = true;

    public boolean isEmpty() {
        return names.isEmpty();
    }

    /** Whether an array may be something other than a reply. */
    boolean isListening() {
        return resp2 && (confirmationsDue > 0 || !isEmpty());
    }

    void setProtocol(Protocol protocol) {
        resp2 = protocol == Protocol.RESP2;
    }

    /** The command is about to be sent, and nothing else will be until it is answered. */
    public void expect(byte[][] command) {
        String name = Arguments.word(command, 0);
        String sort = name.substring(
                0, name.length() - (name.endsWith("unsubscribe") ? "unsubscribe" : "subscribe").length());
        int named = command.length > 1
                ? command.length - 1
                : names.getOrDefault(sort, Set.of()).size();
        confirmationsDue = Math.max(1, named);
    }

    /** The command has been answered, perhaps with an error in place of its confirmations. */
    public void expectNothing() {
        confirmationsDue = 0;
    }

    public boolean isPush(byte[] array) {
        return isListening() && head(array).lookingAt();
    }

    /** Takes note of a push, and says whether it is the last confirmation that was due. */
    boolean confirm(byte[] push) {
        Matcher head = head(push);
        if (!head.lookingAt() || head.group(2).equals("message")) {
            return false;
        }
        Reply name = ((Reply.Aggregate) FrameReader.decode(push)).elements().get(1);
        if (head.group(2).equals("subscribe")) {
            names.computeIfAbsent(head.group(1), sort -> new HashSet<>()).add(name);
        } else {
            names.computeIfPresent(head.group(1), (sort, set) -> set.remove(name) && set.isEmpty() ? null : set);
        }
        return confirmationsDue > 0 && --confirmationsDue == 0;
    }

    public void clear() {
        names.clear();
    }

    private static Matcher head(byte[] frame) {
        return FIRST_WORD.matcher(Ascii.text(Arrays.copyOf(frame, HEAD_BYTES)));
    }
}
