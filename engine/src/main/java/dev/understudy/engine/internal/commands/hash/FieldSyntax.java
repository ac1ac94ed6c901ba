package dev.understudy.engine.internal.commands.hash;

import dev.understudy.engine.internal.commands.Expiry;
import dev.understudy.engine.internal.commands.ExpiryCondition;
import dev.understudy.engine.internal.commands.SetOptions;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Entry;
import dev.understudy.engine.internal.keyspace.HashValue;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commands that end in {@code FIELDS numfields field [field ...]}. Redis and Valkey each wrote their own, so
 * they agree on what is well formed and on few of the errors. Each method also fails for a key of another type.
 */
sealed interface FieldSyntax permits RedisFieldSyntax, ValkeyFieldSyntax {
    /**
     * A command that has been read.
     *
     * @param hash null if the key is missing
     * @param fields the names, and for HSETEX a value after each
     * @param deadline {@link Entry#PERSISTENT} if the command gives no time
     */
    record Request(
            @Nullable HashValue hash,
            List<byte[]> fields,
            long deadline,
            SetOptions options,
            Set<ExpiryCondition> conditions) {
        Request(@Nullable HashValue hash, List<byte[]> fields) {
            this(hash, fields, Entry.PERSISTENT, SetOptions.NONE, Set.of());
        }
    }

    static FieldSyntax of(Call call) {
        return call.has(Feature.VALKEY_FIELD_EXPIRY) ? new ValkeyFieldSyntax(call) : new RedisFieldSyntax(call);
    }

    /** Reads a command that has nothing but a key and fields. */
    Request plain();

    Request hexpire(Expiry expiry);

    Request hgetex();

    Request hsetex();
}
