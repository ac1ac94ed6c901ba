package dev.understudy.core.internal.wire;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What one connection is subscribed to, which tells its messages from its replies. */
public final class Subscriptions {
    private static final Pattern KIND =
            Pattern.compile("[*>][34]\r\n\\$\\d+\r\n([ps]?(?:message|subscribe|unsubscribe))\r\n");
    private static final int KIND_BYTES = 32;
    private static final Pattern NOTIFICATION =
            Pattern.compile(".3\\R.*\\R.*\\R.*\\R__(key(space|event)@|redi).*|.4\\R(.*\\R){5}__key(space|event)@");
    private static final int NOTIFICATION_BYTES = 512;

    /** The channels, patterns and shard channels, each under the command that subscribes to them. */
    private final Map<String, Set<String>> names = new HashMap<>();

    private String awaited = "";
    private int confirmationsDue;
    private List<byte[]> confirmations = List.of();

    public boolean isEmpty() {
        return names.isEmpty();
    }

    /** The channels or patterns that are held through this command, such as {@code psubscribe}. */
    public Set<String> heldBy(String command) {
        return names.getOrDefault(command, Set.of());
    }

    public Set<String> shardChannels() {
        return heldBy("ssubscribe");
    }

    /** Those of the command that was last {@link #expect}ed. */
    public List<byte[]> confirmations() {
        return confirmations;
    }

    public void clear() {
        names.clear();
    }

    /** It is confirmed once for each name, and without names once for each subscription that it ends. */
    public void expect(byte[][] command) {
        awaited = Arguments.word(command, 0);
        confirmations = new ArrayList<>(1);
        int held = names.getOrDefault(awaited.replace("un", ""), Set.of()).size();
        confirmationsDue = command.length > 1 ? command.length - 1 : Math.max(1, held);
    }

    public void expectNothing() {
        confirmationsDue = 0;
    }

    public boolean awaitsConfirmation() {
        return confirmationsDue > 0;
    }

    /** In RESP2 a message looks like any array, but a subscribed client can ask for none. */
    public boolean isListening(Protocol protocol) {
        return protocol == Protocol.RESP2 && (!names.isEmpty() || confirmationsDue > 0);
    }

    public boolean isPush(byte[] frame, Protocol protocol) {
        return frame[0] == '>' || (isListening(protocol) && !kindOf(frame).isEmpty());
    }

    /** Takes note of a push, and says whether it is the last confirmation that was due. */
    public boolean completesCommand(byte[] push) {
        String kind = kindOf(push);
        if (!kind.endsWith("subscribe")) {
            return false;
        }
        String name = Fields.text(Fields.get(FrameReader.decode(push), 1));
        Set<String> held = names.computeIfAbsent(kind.replace("un", ""), unused -> new HashSet<>());
        if (kind.contains("un")) {
            held.remove(name);
        } else {
            held.add(name);
        }
        names.values().removeIf(Set::isEmpty);
        if (confirmationsDue == 0 || !kind.equals(awaited)) {
            return false;
        }
        confirmations.add(push);
        return --confirmationsDue == 0;
    }

    /** Whether a push is a published message. A server's own notifications, on channels such as __keyspace@0__, are not. */
    public static boolean isPublished(byte[] push) {
        return kindOf(push).endsWith("message")
                && !NOTIFICATION
                        .matcher(Ascii.text(Arrays.copyOf(push, Math.min(push.length, NOTIFICATION_BYTES))))
                        .lookingAt();
    }

    /** Such as {@code message} or {@code sunsubscribe}, or the empty string. The frame's first bytes will do. */
    public static String kindOf(byte[] frame) {
        Matcher kind = KIND.matcher(Ascii.text(Arrays.copyOf(frame, KIND_BYTES)));
        return kind.lookingAt() ? kind.group(1) : "";
    }
}
