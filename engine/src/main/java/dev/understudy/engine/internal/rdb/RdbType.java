package dev.understudy.engine.internal.rdb;

import dev.understudy.engine.internal.config.Config;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.data.MalformedException;
import java.util.List;
import java.util.stream.Stream;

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
    VALKEY_HASH_WITH_DEADLINES(22, Feature.PAYLOAD_VERSION_80),
    HASH_WITH_DEADLINES(24, Feature.PAYLOAD_VERSION_12, Feature.FIELD_EXPIRY),
    HASH_LISTPACK_WITH_DEADLINES(25, Feature.PAYLOAD_VERSION_12, Feature.FIELD_EXPIRY);

    final int code;

    @SuppressWarnings("ImmutableEnumChecker") // The list never changes.
    private final List<Feature> needs;

    RdbType(int code, Feature... needs) {
        this.needs = List.of(needs);
        this.code = code;
    }

    static RdbType of(int code, Config config) {
        return Stream.of(values())
                .filter(type -> type.code == code && type.needs.stream().allMatch(config::has))
                .findFirst()
                .orElseThrow(() -> new MalformedException("a value has an unknown type"));
    }
}
