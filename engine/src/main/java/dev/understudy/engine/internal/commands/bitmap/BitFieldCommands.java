package dev.understudy.engine.internal.commands.bitmap;

import static dev.understudy.engine.internal.core.Flag.DENYOOM;
import static dev.understudy.engine.internal.core.Flag.FAST;
import static dev.understudy.engine.internal.core.Flag.READONLY;
import static dev.understudy.engine.internal.core.Flag.WRITE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.BitField;
import dev.understudy.engine.internal.data.BitField.Overflow;
import dev.understudy.engine.internal.data.Integers;
import dev.understudy.engine.internal.keyspace.EventClass;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** Integers of any width inside a string. */
public final class BitFieldCommands {
    public static final List<Command> ROWS = List.of(
            new Command("bitfield", -2, Keys.FIRST, BitFieldCommands::bitfield, WRITE, DENYOOM),
            new Command("bitfield_ro", -2, Keys.FIRST, BitFieldCommands::bitfield, READONLY, FAST));

    private enum Action {
        GET,
        SET,
        INCRBY
    }

    private record Operation(Action action, BitField field, long operand, Overflow overflow) {}

    private BitFieldCommands() {}

    /** BITFIELD key [GET type offset | SET type offset value | INCRBY type offset increment | OVERFLOW mode] ... */
    private static Reply bitfield(Call call) {
        List<Operation> operations = parse(call);
        int length = 0;
        for (Operation operation : operations) {
            length = operation.action == Action.GET ? length : Math.max(length, operation.field.bytesNeeded());
        }
        if (length > 0 && call.command().has(READONLY)) {
            throw new CommandException("ERR BITFIELD_RO only supports the GET subcommand");
        }
        StringValue string = call.db().string(call.arg(1));
        boolean grows = length > string.length();
        boolean changed = false;
        if (length > 0) {
            string = call.db().editString(call.arg(1), length); // It grows even if every write then fails.
        }
        List<Reply> replies = new ArrayList<>(operations.size());
        for (Operation operation : operations) {
            long before = operation.field.read(string.array(), string.length());
            OptionalLong after = outcome(operation, before);
            if (after.isEmpty()) {
                replies.add(Reply.Nil.BULK);
                continue;
            }
            if (after.getAsLong() != before) {
                operation.field.write(string.array(), after.getAsLong());
                changed = true;
            }
            // Redis counts the growth as a change only if some write succeeds.
            changed |= grows && operation.action != Action.GET;
            replies.add(Reply.integer(operation.action == Action.INCRBY ? after.getAsLong() : before));
        }
        if (changed) {
            call.db().changed(call.arg(1), EventClass.STRING, "setbit");
        }
        return new Reply.Array(replies);
    }

    private static OptionalLong outcome(Operation operation, long before) {
        return switch (operation.action) {
            case GET -> OptionalLong.of(before);
            case SET -> operation.field.fit(operation.operand, operation.overflow);
            case INCRBY -> operation.field.add(before, operation.operand, operation.overflow);
        };
    }

    private static List<Operation> parse(Call call) {
        List<Operation> operations = new ArrayList<>();
        Overflow overflow = Overflow.WRAP;
        for (int i = 2; i < call.count(); ) {
            String word = call.keyword(i);
            int end = i
                    + switch (word) {
                        case "OVERFLOW" -> 2;
                        case "GET" -> 3;
                        case "SET", "INCRBY" -> 4;
                        default -> throw CommandException.syntax();
                    };
            call.requireSyntax(end <= call.count());
            if (word.equals("OVERFLOW")) {
                overflow = call.constant(i + 1, Overflow.class)
                        .orElseThrow(() -> new CommandException("ERR Invalid OVERFLOW type specified"));
            } else {
                BitField field = field(call.text(i + 1), call.text(i + 2));
                long operand = word.equals("GET") ? 0 : call.integer(i + 3);
                operations.add(new Operation(Action.valueOf(word), field, operand, overflow));
            }
            i = end;
        }
        return operations;
    }

    /** A type such as {@code i5} or {@code u8}, and an offset in bits or, after {@code #}, in fields. */
    private static BitField field(String type, String offset) {
        boolean signed = type.startsWith("i");
        long width = signed || type.startsWith("u")
                ? Integers.parse(Ascii.bytes(type.substring(1))).orElse(0)
                : 0;
        if (width < 1 || width > (signed ? 64 : 63)) {
            throw new CommandException(
                    "ERR Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
        }
        boolean inFields = offset.startsWith("#");
        long bits = Call.integer(Ascii.bytes(inFields ? offset.substring(1) : offset), BitmapCommands.BAD_OFFSET)
                * (inFields ? width : 1);
        if (bits < 0 || bits > BitmapCommands.MAX_OFFSET) {
            throw new CommandException(BitmapCommands.BAD_OFFSET);
        }
        return new BitField(signed, (int) width, bits);
    }
}
