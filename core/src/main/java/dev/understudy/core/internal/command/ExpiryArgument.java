package dev.understudy.core.internal.command;

import org.jspecify.annotations.Nullable;

/** How a command says when its key, or a field of it, is to expire. The first four are named for SET's options. */
public enum ExpiryArgument {
    EX,
    PX,
    EXAT,
    PXAT,
    /** One of the four as an option. */
    OPTION,
    /** In milliseconds, with 0 for none, and a Unix time under ABSTTL. */
    RESTORE,
    /** One of the four as an option before or after {@code FIELDS count field…}. */
    BESIDE_FIELDS,
    /** The same, where each field has a value. */
    BESIDE_PAIRS,
    /** One of the four as an option after a count and as many keys with their values. */
    AFTER_PAIRS;

    /** A time to live or a Unix time, and where the command has it. */
    public record Time(long millis, boolean absolute, int position) {}

    /** The expiry that the command asks for, or null if it asks for none. */
    public static @Nullable Time askedBy(byte[][] command, Traits traits) {
        ExpiryArgument form = traits.expiry();
        return form == null
                ? null
                : switch (form) {
                    case EX, PX, EXAT, PXAT -> form.read(command, 2);
                    case OPTION -> lastOption(command, traits.firstOption());
                    case RESTORE ->
                        Arguments.is(command, 2, "0")
                                ? null
                                : (Arguments.has(command, 4, "absttl") ? PXAT : PX).read(command, 2);
                    case BESIDE_FIELDS -> besideFields(command, 1);
                    case BESIDE_PAIRS -> besideFields(command, 2);
                    case AFTER_PAIRS ->
                        lastOption(
                                command,
                                2 + 2 * (int) Math.max(0, Math.min(Arguments.integer(command, 1, 0), command.length)));
                };
    }

    /** The last EX, PX, EXAT or PXAT at or after {@code from}, or null. */
    public static @Nullable Time lastOption(byte[][] command, int from) {
        for (int i = command.length - 2; i >= from; i--) {
            ExpiryArgument option = option(Arguments.word(command, i));
            if (option != null) {
                return option.read(command, i + 1);
            }
        }
        return null;
    }

    static @Nullable ExpiryArgument option(String word) {
        return switch (word) {
            case "ex" -> EX;
            case "px" -> PX;
            case "exat" -> EXAT;
            case "pxat" -> PXAT;
            default -> null;
        };
    }

    /** A field or a value may be called EX too, so they are stepped over. */
    private static @Nullable Time besideFields(byte[][] command, int width) {
        int position = 2;
        while (position < command.length - 1) {
            ExpiryArgument option = option(Arguments.word(command, position));
            if (option != null) {
                return option.read(command, position + 1);
            } else if (Arguments.is(command, position, "fields")) {
                long fields = Math.max(0, Math.min(Arguments.integer(command, position + 1, 0), command.length));
                position += 1 + width * (int) fields;
            }
            position++;
        }
        return null;
    }

    private Time read(byte[][] command, int position) {
        double amount = (double) Arguments.integer(command, position, 0);
        return new Time(
                (long) (this == EX || this == EXAT ? amount * 1000 : amount), this == EXAT || this == PXAT, position);
    }
}
