package dev.understudy.engine.internal.commands.bitmap;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Span;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.BitOperation;
import dev.understudy.engine.internal.data.Bits;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RequestDecoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Single bits, counts, searches and bitwise operations. */
public final class BitmapCommands {
    public static final List<Command> ROWS = List.of(
            new Command("setbit", 4, Keys.FIRST, BitmapCommands::setbit, WRITE, DENYOOM, Flag.CONSTANT_TIME),
            new Command("getbit", 3, Keys.FIRST, BitmapCommands::getbit, READONLY, FAST),
            new Command("bitcount", -2, Keys.FIRST, BitmapCommands::bitcount, READONLY),
            new Command("bitpos", -3, Keys.FIRST, BitmapCommands::bitpos, READONLY),
            new Command("bitop", -4, Keys.range(2, -1, 1), BitmapCommands::bitop, WRITE, DENYOOM));

    static final long MAX_OFFSET = RequestDecoder.MAX_BULK_LENGTH * 8L - 1;
    static final String BAD_OFFSET = "ERR bit offset is not an integer or out of range";

    private BitmapCommands() {}

    /** SETBIT key offset value */
    private static Reply setbit(Call call) {
        long offset = call.integerBetween(2, 0, MAX_OFFSET, BAD_OFFSET);
        boolean on = call.integerBetween(3, 0, 1, "ERR bit is not an integer or out of range") == 1;
        int length = (int) (offset >>> 3) + 1;
        boolean grows = length > call.db().string(call.arg(1)).length();
        byte[] bytes = call.db().editString(call.arg(1), length).array();
        boolean previous = Bits.get(bytes, offset);
        if (grows || previous != on) {
            Bits.set(bytes, offset, on);
            call.db().changed(call.arg(1), EventClass.STRING, "setbit");
        }
        return Reply.integer(previous);
    }

    /** GETBIT key offset */
    private static Reply getbit(Call call) {
        long offset = call.integerBetween(2, 0, MAX_OFFSET, BAD_OFFSET);
        StringValue string = call.db().string(call.arg(1));
        return Reply.integer(offset < string.length() * 8L && Bits.get(string.array(), offset));
    }

    /** BITCOUNT key [start [end [BYTE | BIT]]] */
    private static Reply bitcount(Call call) {
        boolean keyFirst = !call.has(Feature.BIT_RANGE_CHECKED_FIRST);
        StringValue early = keyFirst ? string(call) : null;
        if (keyFirst && early == null) {
            return Reply.integer(0); // Redis 7.0 does not look at the range of a missing key.
        }
        call.requireSyntax(call.count() <= 5 && (call.count() != 3 || call.has(Feature.BITCOUNT_WITHOUT_END)));
        long start = call.count() > 2 ? call.integer(2) : 0;
        if (call.count() > 4 && call.has(Feature.BITCOUNT_WITHOUT_END)) {
            isBitUnit(call, 4); // A bad unit then wins over a bad end, as in BITPOS.
        }
        long end = call.count() > 3 ? call.integer(3) : -1;
        boolean backwards = Span.isBackwardsFromEnd(start, end);
        if (keyFirst && backwards) {
            return Reply.integer(0); // Nor at the unit of such a range.
        }
        boolean bitUnit = call.count() > 4 && isBitUnit(call, 4);
        StringValue string = keyFirst ? early : string(call);
        if (string == null || backwards) {
            return Reply.integer(0);
        }
        Span bits = bitsOf(string, start, end, bitUnit);
        return Reply.integer(bits.isEmpty() ? 0 : Bits.count(string.array(), bits.first(), bits.last()));
    }

    /** BITPOS key bit [start [end [BYTE | BIT]]] */
    private static Reply bitpos(Call call) {
        long bit = call.integerInRange(2, 0, 1, "ERR The bit argument must be 1 or 0.");
        if (call.has(Feature.BIT_RANGE_CHECKED_FIRST)) {
            searchedBits(call, StringValue.EMPTY);
        }
        StringValue string = string(call);
        if (string == null) {
            return Reply.integer(bit == 1 ? -1 : 0); // Endless zeros, whatever the range; an empty string gives -1.
        }
        Span bits = searchedBits(call, string);
        if (bits.isEmpty()) {
            return Reply.integer(-1);
        }
        long found = Bits.find(string.array(), bits.first(), bits.last(), bit == 1);
        // With no end given, the string counts as followed by zeros.
        return Reply.integer(found < 0 && bit == 0 && call.count() <= 4 ? bits.last() + 1 : found);
    }

    /** BITOP AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE destkey key [key ...] */
    private static Reply bitop(Call call) {
        BitOperation operation = call.oneOf(1, BitOperation.class);
        call.requireSyntax(call.has(Feature.BITOP_SET_OPERATIONS)
                || !(operation.singlesOutFirst() || operation == BitOperation.ONE));
        if (operation.singlesOutFirst() && call.count() == 4) {
            throw new CommandException("ERR BITOP " + operation + " must be called with at least two source keys.");
        }
        if (operation == BitOperation.NOT && call.count() != 4) {
            throw new CommandException("ERR BITOP NOT must be called with a single source key.");
        }
        List<StringValue> sources = new ArrayList<>();
        int length = 0;
        for (byte[] key : call.argsFrom(3)) {
            StringValue source = call.db().string(key);
            sources.add(source);
            length = Math.max(length, source.length());
        }
        if (length == 0) {
            call.db().delete(call.arg(2));
        } else {
            StringValue result = destination(call, length, sources);
            operation.apply(sources, result.array());
            call.db().store(call.arg(2), result, EventClass.STRING, "set");
        }
        return Reply.integer(length);
    }

    /** The result of an earlier BITOP is overwritten where it fits, which saves allocating and zeroing another. */
    private static StringValue destination(Call call, int length, List<StringValue> sources) {
        Entry entry = call.db().peek(call.arg(2));
        return entry != null
                        && entry.value() instanceof StringValue old
                        && old.isEditable()
                        && old.length() == length
                        && !sources.contains(old)
                ? old
                : StringValue.editable(new byte[length]);
    }

    /** Checks the range of BITPOS, and applies it to a string. */
    private static Span searchedBits(Call call, StringValue string) {
        call.requireSyntax(call.count() <= 6);
        long start = call.count() > 3 ? call.integer(3) : 0;
        boolean bitUnit = call.count() > 5 && isBitUnit(call, 5); // A bad unit wins over a bad end.
        return bitsOf(string, start, call.count() > 4 ? call.integer(4) : -1, bitUnit);
    }

    private static @Nullable StringValue string(Call call) {
        return call.db().get(call.arg(1), StringValue.class);
    }

    private static boolean isBitUnit(Call call, int index) {
        return call.either(index, "BIT", "BYTE");
    }

    private static Span bitsOf(StringValue string, long start, long end, boolean bitUnit) {
        if (bitUnit) {
            return Span.within(string.length() * 8L, start, end);
        }
        Span bytes = Span.within(string.length(), start, end);
        return bytes.isEmpty() ? bytes : new Span(bytes.first() * 8, bytes.last() * 8 + 7);
    }
}
