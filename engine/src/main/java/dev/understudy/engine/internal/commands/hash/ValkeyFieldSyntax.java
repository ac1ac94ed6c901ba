package dev.understudy.engine.internal.commands.hash;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.ExpiryCondition;
import dev.understudy.engine.internal.commands.SetOptions;
import dev.understudy.engine.internal.commands.hash.FieldSyntax.Request;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.HashValue;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Valkey looks for FIELDS, reads what comes before it as EXPIRE and SET read their options, and then the key. */
record ValkeyFieldSyntax(Call call) implements FieldSyntax {
    private static final String BAD_COUNT =
            "ERR numfields should be greater than 0 and match the provided number of fields";
    private static final Set<String> HSETEX_WORDS = Set.of("NX", "XX", "FNX", "FXX", "KEEPTTL");

    @Override
    public Request plain() {
        call.requireSyntax(call.is(2, "FIELDS"));
        List<byte[]> names = fields(2, 1, call.command().has(Flag.WRITE) ? BAD_COUNT : "ERR syntax error");
        return new Request(HashCommands.hash(call), names);
    }

    @Override
    public Request hexpire(Expiry expiry) {
        int end = endOfOptions(3);
        Set<ExpiryCondition> conditions = ExpiryCondition.parse(call, end);
        List<byte[]> names = fields(end, 1, BAD_COUNT);
        long deadline = deadline(expiry, 2);
        return new Request(HashCommands.hash(call), names, deadline, SetOptions.NONE, conditions);
    }

    @Override
    public Request hgetex() {
        return withOptions(Set.of("PERSIST"), 1);
    }

    @Override
    public Request hsetex() {
        return withOptions(HSETEX_WORDS, 2);
    }

    private Request withOptions(Set<String> words, int argumentsPerField) {
        int end = endOfOptions(1); // Even a key named FIELDS is taken for the keyword.
        SetOptions options = SetOptions.parse(call, 2, end, words);
        List<byte[]> fields = fields(end, argumentsPerField, BAD_COUNT);
        HashValue hash = HashCommands.hash(call);
        boolean readsTime = options.timeIndex() != 0 && options.allows(hash != null);
        long deadline =
                readsTime ? deadline(Expiry.valueOf(options.lifetime()), options.timeIndex()) : Entry.PERSISTENT;
        return new Request(hash, fields, deadline, options, Set.of());
    }

    private int endOfOptions(int from) {
        return IntStream.range(from, call.count() - 1)
                .filter(i -> call.is(i, "FIELDS"))
                .findFirst()
                .orElseThrow(() -> new CommandException(BAD_COUNT));
    }

    private List<byte[]> fields(int index, int argumentsPerField, String badCount) {
        long count = call.integer(index + 1);
        List<byte[]> fields = call.argsFrom(index + 2);
        if (count <= 0 || count != fields.size() / argumentsPerField || fields.size() % argumentsPerField != 0) {
            throw new CommandException(badCount);
        }
        return fields;
    }

    private long deadline(Expiry expiry, int index) {
        if (call.integer(index) < 0) {
            throw Expiry.invalid(call);
        }
        return expiry.deadline(call, index);
    }
}
