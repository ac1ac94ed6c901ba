package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Redis's write commands do to trust and to deadlines, read from their arguments. */
public final class Writes {
    /** Of the types that a DUMP payload starts with. */
    private static final int FIRST_TYPE_WITH_DEADLINES = 22;

    private Writes() {}

    /** Whether it leaves its keys the same whatever they held, deadline included. */
    public static boolean overwrites(Exchange exchange) {
        return switch (exchange.type().name()) {
            case "set" -> exchange.command().length == 3 || hasOnlyExpiry(exchange.command());
            case "setex", "psetex", "mset", "del", "unlink" -> !exchange.failed();
            default -> false;
        };
    }

    /** Whether its reply, too, is the same whatever its keys held. */
    public static boolean isBlind(Exchange exchange) {
        return overwrites(exchange) && FrameReader.startsWith(exchange.reply(), "+");
    }

    /** Whether it may give one key the deadline of another. */
    public static boolean carriesDeadline(Exchange exchange) {
        return switch (exchange.type().name()) {
            case "rename", "renamenx", "copy", "move" -> true;
            default -> false;
        };
    }

    /** A script may pass such an argument on to SET. */
    public static boolean hasExpiryOption(byte[][] command) {
        return option(command, 3) != null;
    }

    public static boolean expiresFields(Exchange exchange) {
        return switch (exchange.type().name()) {
            case "hexpire", "hpexpire", "hexpireat", "hpexpireat", "hgetex", "hsetex" -> true;
            default -> false;
        };
    }

    /** Whether equal replies can hide unequal data, or unequal replies be right, because of a clock or a layout. */
    public static boolean varies(Exchange exchange) {
        return varies(exchange.type().name(), exchange.command());
    }

    public static boolean varies(String name, byte[][] command) {
        return switch (name) {
            case "xadd" -> {
                int tilde = Arguments.find(command, 3, "~");
                yield tilde >= 0 && tilde < Arguments.streamIdPosition(command);
            }
            case "expire", "pexpire", "expireat", "pexpireat", "hexpire", "hpexpire", "hexpireat", "hpexpireat" ->
                Arguments.find(command, 3, "gt") >= 0 || Arguments.find(command, 3, "lt") >= 0;
            case "geosearchstore", "georadius", "georadiusbymember" -> Arguments.find(command, 4, "any") >= 0;
            // The deadlines of a hash's fields are inside its payload.
            case "restore" -> command.length > 3 && command[3].length > 0 && command[3][0] >= FIRST_TYPE_WITH_DEADLINES;
            // With GET, the reply does not say whether the deadline was set.
            case "set" -> command.length > 5 && Arguments.find(command, 3, "get") >= 0 && isConditional(command);
            default -> false;
        };
    }

    /**
     * The deadline that it gave its key, or null if it gave none.
     *
     * @param now a time after both servers ran it
     * @param skew how far their clocks may be from ours
     */
    public static @Nullable ExpiryWindow window(Exchange exchange, long now, long skew) {
        byte[][] command = exchange.command();
        Expiry expiry = switch (exchange.type().name()) {
            case "expire", "setex", "hexpire" -> new Expiry("ex", 2);
            case "pexpire", "psetex", "hpexpire" -> new Expiry("px", 2);
            case "expireat", "hexpireat" -> new Expiry("exat", 2);
            case "pexpireat", "hpexpireat" -> new Expiry("pxat", 2);
            case "set" -> option(command, 3);
            case "getex" -> option(command, 2);
            // Their time is not looked for among the fields, and so is taken to be now.
            case "hgetex", "hsetex" -> new Expiry("px", -1);
            case "restore" ->
                Arguments.is(command, 2, "0")
                        ? null
                        : new Expiry(Arguments.find(command, 4, "absttl") < 0 ? "px" : "pxat", 2);
            default -> null;
        };
        if (expiry == null || declined(exchange)) {
            return null;
        }
        double amount = (double) Arguments.integer(command, expiry.position(), 0);
        long millis = (long) (expiry.unit().startsWith("e") ? amount * 1000 : amount);
        return expiry.unit().endsWith("at")
                ? ExpiryWindow.at(millis, skew)
                : ExpiryWindow.after(millis, ExpiryWindow.millis(exchange.sentAt()), now);
    }

    private record Expiry(String unit, int position) {}

    /** The last one counts. */
    private static @Nullable Expiry option(byte[][] command, int from) {
        for (int i = command.length - 2; i >= from; i--) {
            String word = Arguments.word(command, i);
            if (isExpiryOption(word)) {
                return new Expiry(word, i + 1);
            }
        }
        return null;
    }

    private static boolean declined(Exchange exchange) {
        byte[] reply = exchange.reply();
        boolean nil = FrameReader.startsWith(reply, "$-") || FrameReader.startsWith(reply, "_");
        boolean returnsOldValue =
                exchange.type().name().equals("set") && Arguments.find(exchange.command(), 3, "get") >= 0;
        return FrameReader.startsWith(reply, ":0") || (nil && !returnsOldValue);
    }

    private static boolean hasOnlyExpiry(byte[][] set) {
        return set.length == 5 && isExpiryOption(Arguments.word(set, 3));
    }

    private static boolean isConditional(byte[][] set) {
        return Stream.of("nx", "xx", "ifeq").anyMatch(option -> Arguments.find(set, 3, option) >= 0);
    }

    private static boolean isExpiryOption(String word) {
        return word.equals("ex") || word.equals("px") || word.equals("exat") || word.equals("pxat");
    }
}
