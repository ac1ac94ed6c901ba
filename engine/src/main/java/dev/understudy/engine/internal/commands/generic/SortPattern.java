package dev.understudy.engine.internal.commands.generic;

import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.keyspace.Database;
import dev.understudy.engine.internal.keyspace.HashValue;
import dev.understudy.engine.internal.keyspace.StringValue;
import dev.understudy.engine.internal.keyspace.Value;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A BY or GET pattern of SORT: {@code weight_*} names a string, {@code user:*->age} a field, and {@code #} the element. */
final class SortPattern {
    private final byte[] pattern;
    private final boolean isElement;
    private final int star;
    /** Where the key's name ends: at the arrow, if a field follows one. */
    private final int keyEnd;

    SortPattern(Call call, int index) {
        String text = call.text(index);
        this.pattern = call.arg(index);
        this.isElement = text.equals("#");
        this.star = text.indexOf('*');
        int arrow = text.indexOf("->", star + 1);
        this.keyEnd = arrow >= 0 && arrow + 2 < text.length() ? arrow : pattern.length;
    }

    boolean hasStar() {
        return star >= 0;
    }

    /** What the pattern names for this element, or null if that is missing or of another type. */
    byte @Nullable [] lookUp(Database db, byte[] element) {
        if (!hasStar()) {
            return isElement ? element : null;
        }
        byte[] key = ByteBuffer.allocate(keyEnd - 1 + element.length)
                .put(pattern, 0, star)
                .put(element)
                .put(pattern, star + 1, keyEnd - star - 1)
                .array();
        Value value = db.source(key, Value.class);
        if (keyEnd == pattern.length) {
            return value instanceof StringValue string ? string.toBytes() : null;
        }
        return value instanceof HashValue hash
                ? hash.valueOf(Arrays.copyOfRange(pattern, keyEnd + 2, pattern.length))
                : null;
    }
}
