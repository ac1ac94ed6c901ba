package dev.understudy.proxy.internal.order;

import dev.understudy.core.internal.command.Arguments;
import dev.understudy.core.internal.command.Family;
import dev.understudy.core.internal.command.Rule;
import dev.understudy.core.internal.command.Trait;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.proxy.internal.journal.Exchange;
import dev.understudy.proxy.internal.journal.Fingerprint;
import dev.understudy.resp.Reply;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How far a key had come, by a command's reply: the value of a counter, the length of a list, the last ID of a stream.
 * Where all writes move it one way, this gives their order, and that of the reads between them. Where another sort of
 * write comes between, that one races, which puts the key in doubt.
 *
 * @param field the fingerprint of a hash's field, or 0
 * @param direction 1 or -1 for a write that moved it up or down, and 0 for a read
 */
record KeyProgress(Measure measure, long field, int direction, long value, long sequence) {
    /** What the number is. */
    enum Measure {
        VALUE,
        LENGTH,
        STREAM_ID
    }

    private static final Pattern INTEGER = Pattern.compile("-?[0-9]{1,18}");
    private static final long NO_NUMBER = Long.MIN_VALUE;

    /** No reply that tells of progress is longer. */
    private static final int MAX_REPLY_BYTES = 64;

    /** Null unless the reply tells it. */
    static @Nullable KeyProgress of(Exchange exchange) {
        boolean addsEntry = exchange.traits().reply() == Rule.GENERATED_ID;
        boolean tellsValue = exchange.has(Trait.TELLS_VALUE);
        if (!(addsEntry || tellsValue || exchange.has(Trait.TELLS_LENGTH))
                || exchange.failed()
                || exchange.reply().length > MAX_REPLY_BYTES) {
            return null;
        }
        Reply reply = FrameReader.decode(exchange.reply());
        if (addsEntry) {
            String[] id = Fields.text(reply).split("-", -1);
            return number(id[0]) < 0 || number(id[id.length - 1]) < 0
                    ? null
                    : new KeyProgress(Measure.STREAM_ID, 0, 1, number(id[0]), number(id[id.length - 1]));
        }
        long number = reply instanceof Reply.Int integer ? integer.value() : number(Fields.text(reply));
        if (number == NO_NUMBER) {
            return null;
        }
        return tellsValue
                ? ofValue(exchange, number)
                : new KeyProgress(Measure.LENGTH, 0, exchange.type().writes() ? 1 : 0, number, 0);
    }

    private static long number(String text) {
        return INTEGER.matcher(text).matches() ? Long.parseLong(text) : NO_NUMBER;
    }

    private static @Nullable KeyProgress ofValue(Exchange exchange, long value) {
        byte[][] command = exchange.command();
        boolean ofField = exchange.traits().family() == Family.HASH;
        long field = ofField ? Fingerprint.of(command[2]) : 0;
        if (!exchange.type().writes()) {
            return new KeyProgress(Measure.VALUE, field, 0, value, 0);
        }
        int sign = Long.signum(Arguments.integer(command, ofField ? 3 : 2, 1));
        return sign == 0
                ? null
                : new KeyProgress(Measure.VALUE, field, exchange.has(Trait.DECREMENTS) ? -sign : sign, value, 0);
    }

    /** For two commands on one key, of which at least one writes. */
    boolean precedes(KeyProgress other) {
        if (measure != other.measure || field != other.field || direction * other.direction < 0) {
            return false;
        }
        int comparison =
                value != other.value ? Long.compare(value, other.value) : Long.compare(sequence, other.sequence);
        // A read that shows what a write left comes after it.
        return comparison == 0 ? other.direction == 0 : comparison * (direction != 0 ? direction : other.direction) < 0;
    }

    /** Whether they are about different fields of a hash. */
    boolean isApartFrom(KeyProgress other) {
        return field != other.field && field != 0 && other.field != 0;
    }
}
