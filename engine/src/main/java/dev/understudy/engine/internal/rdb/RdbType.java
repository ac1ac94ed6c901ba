package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.data.MalformedException;
import java.util.stream.Stream;

/** The ways in which Redis, up to 7.0, writes a value, each with the byte that announces it. */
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
    STREAM(19);

    final int code;

    RdbType(int code) {
        this.code = code;
    }

    static RdbType of(int code) {
        return Stream.of(values())
                .filter(type -> type.code == code)
                .findFirst()
                .orElseThrow(() -> new MalformedException("a value has an unknown type"));
    }
}
