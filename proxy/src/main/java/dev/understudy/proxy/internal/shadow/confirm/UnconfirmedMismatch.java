package dev.understudy.proxy.internal.shadow.confirm;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.compare.Outcome;
import dev.understudy.core.internal.compare.ReplyComparison;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.shadow.copy.Snapshots;
import dev.understudy.proxy.internal.shadow.trust.Key;
import dev.understudy.proxy.internal.shadow.trust.Writes;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A difference that may be a fault of the shadow's, or the work of another proxy.
 *
 * @param history this proxy's own writes to the keys
 * @param commands one command, or those of a transaction
 * @param replies the primary's, or none if it has yet to be asked
 * @param type if it is about what a key holds and not about a reply, the type of that key
 */
public record UnconfirmedMismatch(
        int database,
        Protocol protocol,
        List<Key> keys,
        List<byte[][]> history,
        List<byte[][]> commands,
        boolean transaction,
        List<byte[]> replies,
        @Nullable String type) {

    public static UnconfirmedMismatch ofContent(Key key, String type, List<byte[][]> history) {
        return new UnconfirmedMismatch(
                key.database(),
                Protocol.RESP2,
                List.of(key),
                history,
                Snapshots.reads(key, type, List.of()),
                false,
                List.of(),
                type);
    }

    /** Whether the command's reply is the same whatever other proxies have done, so that it needs no confirming. */
    public static boolean isBeyondRaces(Exchange exchange) {
        return Writes.isBlind(exchange)
                || (exchange.keys().isEmpty()
                        && exchange.reach() != CommandType.Reach.KEYSPACE
                        && exchange.script() == null
                        && !exchange.traits().usesLibraries());
    }

    /** Compares two servers' replies to the commands. */
    Outcome compare(ReplyComparison rules, List<Reply> expected, List<Reply> actual, Duration lag) {
        if (type != null) {
            return Snapshots.stateOf(type, List.of(), expected)
                    .compare(Snapshots.stateOf(type, List.of(), actual), lag);
        }
        return transaction
                ? rules.compareExec(commands, asOne(expected), asOne(actual), lag)
                : rules.compare(commands.get(0), asOne(expected), asOne(actual), lag);
    }

    /** The replies to the commands, as the client would get them. */
    Reply asOne(List<Reply> replies) {
        return transaction || type != null ? new Reply.Array(replies) : replies.get(0);
    }

    /** The same for a command that keeps differing on one key. */
    long subject() {
        return 31 * (keys.isEmpty() ? 0 : keys.get(0).id())
                + Arguments.word(commands.get(0), 0).hashCode();
    }

    long weight() {
        return Stream.concat(history.stream(), commands.stream())
                        .mapToLong(command -> Exchange.weightOf(Arrays.asList(command)))
                        .sum()
                + Exchange.weightOf(replies);
    }
}
