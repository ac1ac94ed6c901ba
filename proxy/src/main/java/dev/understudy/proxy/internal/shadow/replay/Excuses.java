package dev.understudy.proxy.internal.shadow.replay;

import dev.understudy.core.internal.command.Family;
import dev.understudy.proxy.internal.journal.CommandType;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.resp.Reply;

/** The limits of what a doubt about the data can excuse. */
final class Excuses {
    private Excuses() {}

    /**
     * Whether the replies are of types that one command never has both of, whatever the data: a string for an integer,
     * or one null for another. A module may answer with any type.
     */
    static boolean differInForm(Exchange exchange, Reply expected, Reply actual) {
        if (expected instanceof Reply.Err || actual instanceof Reply.Err) {
            return false;
        } else if (expected instanceof Reply.Nil || actual instanceof Reply.Nil) {
            return expected instanceof Reply.Nil && actual instanceof Reply.Nil;
        }
        return exchange.traits().family() != Family.UNKNOWN
                && expected.getClass() != actual.getClass()
                && !(expected instanceof Reply.Aggregate && actual instanceof Reply.Aggregate);
    }

    /**
     * Whether both replies to a read show that its one key was still there, so that its deadline explains nothing.
     *
     * @param fieldsExpire whether parts of the key expire too. Then only a single value shows that it was there
     */
    static boolean bothFoundKey(Exchange exchange, Reply expected, Reply actual, boolean fieldsExpire) {
        return !exchange.type().writes()
                && exchange.keys().size() == 1
                && exchange.reach() == CommandType.Reach.NAMED_KEYS
                && exchange.traits().family() != Family.UNKNOWN
                && (!fieldsExpire || expected instanceof Reply.Bulk)
                && showsKey(expected)
                && showsKey(actual);
    }

    /** Whether it cannot be the reply for a key that does not exist, nor hold one. */
    static boolean showsValues(Reply reply) {
        if (reply instanceof Reply.Aggregate aggregate) {
            return !aggregate.elements().isEmpty()
                    && aggregate.elements().stream().allMatch(Excuses::showsValues);
        }
        return reply instanceof Reply.Bulk bulk && bulk.bytes().length > 0;
    }

    private static boolean showsKey(Reply reply) {
        return reply instanceof Reply.Int count ? count.value() > 0 : reply instanceof Reply.Real || showsValues(reply);
    }
}
