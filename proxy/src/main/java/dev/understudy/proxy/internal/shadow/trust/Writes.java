package dev.understudy.proxy.internal.shadow.trust;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.ExpiryArgument;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.command.Traits;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import org.jspecify.annotations.Nullable;

/** What a write does to trust and to deadlines, read from its traits and its arguments. */
public final class Writes {
    /** Of the types that a DUMP payload starts with. */
    private static final int FIRST_TYPE_WITH_DEADLINES = 22;

    private Writes() {}

    /** Whether it leaves its keys the same whatever they held, deadline included. */
    public static boolean overwrites(Exchange exchange) {
        byte[][] command = exchange.command();
        if (exchange.traits().hasOptionsOfSet()) {
            return command.length == 3 || (command.length == 5 && ExpiryArgument.lastOption(command, 3) != null);
        }
        return exchange.has(Trait.OVERWRITES) && !exchange.failed();
    }

    /** Whether its reply, too, is the same whatever its keys held. */
    public static boolean isBlind(Exchange exchange) {
        return overwrites(exchange) && FrameReader.startsWith(exchange.reply(), "+");
    }

    /** Whether equal replies can hide unequal data, because of a clock or a layout. */
    public static boolean varies(Traits traits, byte[][] command) {
        if (traits.reply() == Rule.GENERATED_ID) {
            int tilde = Arguments.find(command, 3, "~");
            return tilde >= 0 && tilde < Arguments.streamIdPosition(command);
        } else if (traits.expiry() == ExpiryArgument.RESTORE) {
            // The deadlines of a hash's fields are inside its payload.
            return command.length > 3 && command[3].length > 0 && command[3][0] >= FIRST_TYPE_WITH_DEADLINES;
        } else if (traits.hasOptionsOfSet()) {
            // With GET and a condition on the old value, we do not work out whether the deadline was set.
            return ExpiryArgument.askedBy(command, traits) != null
                    && Arguments.has(command, 3, "get")
                    && Arguments.has(command, 3, "ifeq", "ifne", "ifdeq", "ifdne");
        }
        return traits.has(Trait.STORES_PLACES) && Arguments.has(command, 4, "any");
    }

    /** Whether it sets a deadline only if that is later, or earlier, than the one there. */
    public static boolean comparesDeadlines(Traits traits, byte[][] command) {
        return traits.has(Trait.COMPARES_EXPIRY) && Arguments.has(command, 3, "gt", "lt");
    }

    /**
     * The deadline that it gave its key, or null if it gave none.
     *
     * @param now a time after both servers ran it
     * @param skew how far their clocks may be from ours
     */
    public static @Nullable ExpiryWindow window(Exchange exchange, long now, long skew) {
        return exchange.traits().expiry() == null || declined(exchange) ? null : askedWindow(exchange, now, skew);
    }

    /** The deadline that it asked for, whether or not it was given. */
    public static @Nullable ExpiryWindow askedWindow(Exchange exchange, long now, long skew) {
        ExpiryArgument.Time expiry = ExpiryArgument.askedBy(exchange.command(), exchange.traits());
        if (expiry == null) {
            return null;
        }
        return expiry.absolute()
                ? ExpiryWindow.at(expiry.millis(), skew)
                : ExpiryWindow.after(expiry.millis(), ExpiryWindow.millis(exchange.sentAt()), now);
    }

    /** Whether its reply is a null or an empty collection, and not because it gives the value that it replaced. */
    public static boolean foundNothing(Exchange exchange) {
        return !exchange.traits().hasOptionsOfSet()
                && !Arguments.is(exchange.command(), 0, "getset")
                && (exchange.isNull()
                        || FrameReader.startsWith(exchange.reply(), "*0")
                        || FrameReader.startsWith(exchange.reply(), "~0"));
    }

    private static boolean declined(Exchange exchange) {
        boolean nil = exchange.isNull();
        byte[][] command = exchange.command();
        if (exchange.traits().hasOptionsOfSet() && Arguments.has(command, 3, "get")) {
            // The reply is the old value, or null for none.
            return Arguments.has(command, 3, nil ? "xx" : "nx");
        }
        return FrameReader.startsWith(exchange.reply(), ":0") || nil;
    }
}
