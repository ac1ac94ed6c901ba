package dev.understudy.engine.internal.commands.hash;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.ExpiryCondition;
import dev.understudy.engine.internal.commands.SetOptions;
import dev.understudy.engine.internal.commands.hash.FieldSyntax.Request;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.HashValue;
import java.util.List;
import java.util.Set;

/** Redis reads from left to right, and but for HSETEX looks at the key first. */
record RedisFieldSyntax(Call call) implements FieldSyntax {
    private static final String BAD_COUNT = "ERR Number of fields must be a positive integer";

    @Override
    public Request plain() {
        return new Request(HashCommands.hash(call), names(2, BAD_COUNT));
    }

    @Override
    public Request hexpire(Expiry expiry) {
        HashValue hash = HashCommands.hash(call);
        long deadline = deadline(expiry, 2);
        Set<ExpiryCondition> conditions =
                call.constant(3, ExpiryCondition.class).map(Set::of).orElse(Set.of());
        List<byte[]> names = names(3 + conditions.size(), "ERR Parameter `numFields` should be greater than 0");
        return new Request(hash, names, deadline, SetOptions.NONE, conditions);
    }

    @Override
    public Request hgetex() {
        HashValue hash = HashCommands.hash(call);
        Expiry expiry = call.constant(2, Expiry.class).orElse(null);
        long deadline = expiry == null ? Entry.PERSISTENT : deadline(expiry, 3);
        int end = expiry != null ? 4 : call.is(2, "PERSIST") ? 3 : 2;
        List<byte[]> names = names(end, BAD_COUNT);
        return new Request(hash, names, deadline, SetOptions.parse(call, 2, end, Set.of("PERSIST")), Set.of());
    }

    @Override
    public Request hsetex() {
        String condition = "";
        String lifetime = "";
        long deadline = Entry.PERSISTENT;
        int next = 2;
        for (; next < call.count() && !call.is(next, "FIELDS"); next++) {
            String word = call.keyword(next);
            switch (word) {
                case "FNX", "FXX" -> condition = once(condition, word, "FXX or FNX");
                case "EX", "PX", "EXAT", "PXAT", "KEEPTTL" -> {
                    lifetime = once(lifetime, word, "EX, PX, EXAT, PXAT or KEEPTTL");
                    if (!word.equals("KEEPTTL")) {
                        if (++next == call.count()) {
                            throw new CommandException("ERR missing expire time");
                        }
                        deadline = deadline(Expiry.valueOf(word), next);
                    }
                }
                default -> throw new CommandException("ERR unknown argument: " + call.text(next));
            }
        }
        call.requireArity(next + 3 < call.count());
        long count = call.integerBetween(next + 1, 1, Integer.MAX_VALUE, "ERR invalid number of fields");
        List<byte[]> pairs = call.argsFrom(next + 2);
        call.requireArity(2 * count == pairs.size());
        SetOptions options = new SetOptions("", condition, false, lifetime, 0, 0);
        return new Request(HashCommands.hash(call), pairs, deadline, options, Set.of());
    }

    private static String once(String earlier, String word, String choices) {
        if (!earlier.isEmpty()) {
            throw new CommandException("ERR Only one of " + choices + " arguments can be specified");
        }
        return word;
    }

    private long deadline(Expiry expiry, int index) {
        if (call.integer(index) < 0) {
            throw new CommandException("ERR invalid expire time, must be >= 0");
        }
        long deadline = expiry.deadline(call, index);
        if (deadline > HashValue.MAX_DEADLINE) {
            throw Expiry.invalid(call);
        }
        return deadline;
    }

    /** Reads {@code FIELDS numfields field [field ...]} from this index on. */
    private List<byte[]> names(int index, String badCount) {
        if (!call.is(index, "FIELDS")) {
            throw new CommandException("ERR Mandatory argument FIELDS is missing or not at the right position");
        }
        call.requireArity(index + 1 < call.count());
        List<byte[]> names = call.argsFrom(index + 2);
        if (call.integerBetween(index + 1, 1, Long.MAX_VALUE, badCount) != names.size()) {
            throw new CommandException("ERR The `numfields` parameter must match the number of arguments");
        }
        return names;
    }
}
