package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.SessionRole;
import dev.understudy.core.internal.command.Timeout;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.compare.ClusterLimits;
import dev.understudy.core.internal.compare.Reason;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.KnownScript;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the shadow is sent for one of the primary's exchanges, and what it should answer. Mostly those are the same
 * command and the same reply. A write that the primary decided by chance or by its clock is replayed as its effect.
 *
 * @param call for a script, how it is run and what came of that
 */
@SuppressWarnings("ArrayRecordComponent") // Replays are never compared.
record Replay(
        Exchange exchange,
        byte[][] command,
        byte[] expected,
        @Nullable ScriptCall call) {
    private static final byte[] NULL_BULK = Ascii.bytes("$-1\r\n");
    private static final Set<String> REFUSALS = Set.of(
            "NOAUTH",
            "NOPERM",
            "WRONGPASS",
            "DENIED",
            "OOM",
            "READONLY",
            "BUSY",
            "LOADING",
            "MISCONF",
            "MASTERDOWN",
            "NOREPLICAS",
            "NOSCRIPT",
            "UNBLOCKED",
            "MOVED",
            "ASK",
            "TRYAGAIN",
            "CLUSTERDOWN",
            "REDIRECT");
    private static final Pattern WRAPPED_REFUSAL = Pattern.compile(
            "user executing the script|ACL failure in script|Script killed by user|discarded because of: (?!EXEC without)"
                    + "|option of SORT denied");

    Replay(Exchange exchange, byte[][] command, byte[] expected) {
        this(exchange, command, expected, null);
    }

    static Replay of(Exchange exchange) {
        byte[][] command = exchange.command();
        KnownScript script = exchange.script();
        if (script != null) {
            return new Replay(exchange, command, exchange.reply(), new ScriptCall(exchange, script));
        } else if (!exchange.failed()) {
            if (exchange.role() == SessionRole.BLOCKING) {
                return unblocked(exchange);
            } else if (exchange.role() == SessionRole.HELLO) {
                // The shadow has a login of its own.
                command = Arrays.copyOf(command, Math.min(command.length, 2));
            } else if (exchange.traits().reply() == Rule.RANDOM_POP) {
                return popAsRemove(exchange);
            } else if (exchange.traits().reply() == Rule.GENERATED_ID) {
                command = withGeneratedId(exchange);
            }
        }
        return new Replay(exchange, command, exchange.reply());
    }

    /** Why the shadow is not to be sent this, or null if it is. */
    static @Nullable Reason objection(Exchange exchange) {
        if (exchange.type().unmirrored() != null) {
            return exchange.type().unmirrored();

        } else if (exchange.failed()) {
            return wasRefused(exchange) ? Reason.REFUSED : null;
        }
        // It is in no catalog and yet it ran: renamed, most likely, and for a reason.
        return exchange.type().spec() == null ? Reason.ADMINISTRATIVE : null;
    }

    /** Whether the primary turned it down because of who asked or of the state it is in, and not for what it is. */
    private static boolean wasRefused(Exchange exchange) {
        return FrameReader.decode(exchange.reply()) instanceof Reply.Err error
                && (REFUSALS.contains(error.code())
                        || ClusterLimits.metBy(error) != null
                        || WRAPPED_REFUSAL.matcher(error.text()).find()
                        || (exchange.role() == SessionRole.HELLO && exchange.command().length > 2));
    }

    /** What goes over the wire, which for a script is its traced form. */
    byte[][] sent() {
        return call == null ? command : call.command();
    }

    /** The shadow's reply to what was {@link #sent}, less all that tracing has added. */
    byte[] received(byte[] frame) {
        if (call != null) {
            return call.receive(frame);
        }
        return exchange.traits().reply() == Rule.FUNCTION_LIST ? ScriptLoader.withoutTracedLibraries(frame) : frame;
    }

    /** Those that it names, and for a script that has been compared those that it used. */
    Collection<Key> keys() {
        return call == null ? Key.of(exchange) : call.keys();
    }

    /** The command, with a script as {@link ScriptCall#selfContained}. */
    byte[][] selfContained() {
        return call == null ? command : call.selfContained();
    }

    private static Replay popAsRemove(Exchange spop) {
        Reply reply = FrameReader.decode(spop.reply());
        List<Reply> members = reply instanceof Reply.Bulk ? List.of(reply) : Fields.elements(reply);
        if (members.isEmpty()) {
            return new Replay(spop, spop.command(), spop.reply());
        }
        byte[][] srem = Stream.concat(
                        Stream.of(Ascii.bytes("SREM"), spop.command()[1]),
                        members.stream().map(member -> Ascii.bytes(Fields.text(member))))
                .toArray(byte[][]::new);
        return new Replay(spop, srem, Ascii.bytes(":" + members.size() + "\r\n"));
    }

    private static byte[][] withGeneratedId(Exchange xadd) {
        int position = Arguments.streamIdPosition(xadd.command());
        return Arguments.is(xadd.command(), position, "*") && FrameReader.decode(xadd.reply()) instanceof Reply.Bulk id
                ? Arguments.with(xadd.command(), position, id.bytes())
                : xadd.command();
    }

    /**
     * It is replayed in a transaction, where it pops what is there and never waits. The short timeout is for a shadow
     * that waits all the same.
     */
    private static Replay unblocked(Exchange exchange) {
        int position = Timeout.position(exchange.command());
        byte[][] command =
                position < 0 ? exchange.command() : Arguments.with(exchange.command(), position, Ascii.bytes(1));
        // BLMOVE and BRPOPLPUSH time out with a null array, but in a transaction give the null of the command that they
        // stand for.
        boolean moves = exchange.has(Trait.POPS_AND_PUSHES);
        return new Replay(
                exchange,
                command,
                moves && FrameReader.startsWith(exchange.reply(), "*-") ? NULL_BULK : exchange.reply());
    }
}
