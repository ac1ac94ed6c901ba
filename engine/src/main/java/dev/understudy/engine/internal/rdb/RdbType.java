package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.MalformedException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ways in which Redis writes a value, each with the byte that announces it. */
enum RdbType {
    STRING(0),
    LIST(1),
    SET(2),
    ZSET_WITH_TEXT_SCORES(3),
    HASH(4),
    ZSET(5),
    HASH_ZIPMAP(9),
    LIST_ZIPLIST(10),
    SET_INTSET(11),
    ZSET_ZIPLIST(12),
    HASH_ZIPLIST(13),
    LIST_OF_ZIPLISTS(14),
    STREAM_WITHOUT_HISTORY(15),
    HASH_LISTPACK(16),
    ZSET_LISTPACK(17),
    LIST_OF_LISTPACKS(18),
    STREAM_WITHOUT_ACTIVITY(19),
    SET_LISTPACK(20, Feature.PAYLOAD_VERSION_11),
    STREAM(21, Feature.PAYLOAD_VERSION_11),
    HASH_WITH_DEADLINES(24, Feature.PAYLOAD_VERSION_12),
    HASH_LISTPACK_WITH_DEADLINES(25, Feature.PAYLOAD_VERSION_12);

    final int code;
    private final @Nullable Feature needs;

    RdbType(int code) {
        this(code, null);
    }

    RdbType(int code, @Nullable Feature needs) {
        this.needs = needs;
        this.code = code;
    }

    static RdbType of(int code, Config config) {
        return Stream.of(values())
                .filter(type -> type.code == code && (type.needs == null || config.has(type.needs)))
                .findFirst()
                .orElseThrow(() -> new MalformedException("a value has an unknown type"));
    }
}
