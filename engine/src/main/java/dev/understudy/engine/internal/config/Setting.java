package dev.understudy.engine.internal.config;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that the engine honours, with Redis's names and defaults. CONFIG refuses any other. */
@SuppressWarnings("ImmutableEnumChecker") // A syntax has no state.
public enum Setting {
    REQUIREPASS("", Syntax.text()),
    ACL_PUBSUB_DEFAULT("resetchannels", Syntax.oneOf("allchannels", "resetchannels")),
    ACLLOG_MAX_LEN("128", Syntax.integer(0, Long.MAX_VALUE)),
    SLOWLOG_LOG_SLOWER_THAN("10000", Syntax.integer(-1, Long.MAX_VALUE)),
    SLOWLOG_MAX_LEN("128", Syntax.integer(0, Long.MAX_VALUE)),
    MAXMEMORY("0", Syntax.memory(0, Long.MAX_VALUE)),
    MAXCLIENTS("10000", Syntax.integer(1, 0xFFFF_FFFFL)),
    TIMEOUT("0", Syntax.integer(0, Integer.MAX_VALUE)),
    CLIENT_QUERY_BUFFER_LIMIT("1073741824", Syntax.memory(1024 * 1024, Long.MAX_VALUE)),
    CLIENT_OUTPUT_BUFFER_LIMIT(
            "normal 0 0 0 slave 268435456 67108864 60 pubsub 33554432 8388608 60", OutputLimit::merge),
    NOTIFY_KEYSPACE_EVENTS("", (text, current) -> EventLetters.normalize(text)),
    TRACKING_TABLE_MAX_KEYS("1000000", Syntax.integer(0, Long.MAX_VALUE)),
    BUSY_REPLY_THRESHOLD("5000", Syntax.integer(0, Long.MAX_VALUE), "lua-time-limit"),
    /** The engine's own: Redis lets a script take all the memory there is. */
    LUA_MEMORY_LIMIT("268435456", Syntax.memory(1024 * 1024, Long.MAX_VALUE)),

    HASH_MAX_LISTPACK_ENTRIES("512", Syntax.integer(0, Long.MAX_VALUE), "hash-max-ziplist-entries"),
    HASH_MAX_LISTPACK_VALUE("64", Syntax.memory(0, Long.MAX_VALUE), "hash-max-ziplist-value"),
    SET_MAX_INTSET_ENTRIES("512", Syntax.integer(0, Long.MAX_VALUE)),
    SET_MAX_LISTPACK_ENTRIES(Feature.LISTPACK_SETS, "128", Syntax.integer(0, Long.MAX_VALUE)),
    SET_MAX_LISTPACK_VALUE(Feature.LISTPACK_SETS, "64", Syntax.integer(0, Long.MAX_VALUE)),
    ZSET_MAX_LISTPACK_ENTRIES("128", Syntax.integer(0, Long.MAX_VALUE), "zset-max-ziplist-entries"),
    ZSET_MAX_LISTPACK_VALUE("64", Syntax.memory(0, Long.MAX_VALUE), "zset-max-ziplist-value"),

    LIST_MAX_LISTPACK_SIZE("-2", Syntax.integer(Integer.MIN_VALUE, Integer.MAX_VALUE), "list-max-ziplist-size"),
    STREAM_NODE_MAX_ENTRIES("100", Syntax.integer(0, Long.MAX_VALUE)),
    STREAM_NODE_MAX_BYTES("4096", Syntax.memory(0, Long.MAX_VALUE)),
    HLL_SPARSE_MAX_BYTES("3000", Syntax.memory(0, Long.MAX_VALUE)),

    DATABASES("16", Syntax.immutable()),
    CLUSTER_ENABLED("no", Syntax.immutable()),
    PROTO_MAX_BULK_LEN("536870912", Syntax.fixed("the engine's limit is fixed")),
    SAVE("", Syntax.fixed("the engine has no persistence")),
    APPENDONLY("no", Syntax.fixed("the engine has no persistence")),
    MAXMEMORY_POLICY("noeviction", Syntax.fixed("the engine does not evict keys"));

    final @Nullable Feature needs;
    final String initial;
    final Syntax syntax;
    private final List<String> names;

    Setting(String initial, Syntax syntax, String... olderNames) {
        this(null, initial, syntax, olderNames);
    }

    Setting(@Nullable Feature needs, String initial, Syntax syntax, String... olderNames) {
        this.needs = needs;
        this.initial = initial;
        this.syntax = syntax;
        String name = name().toLowerCase(Locale.ROOT).replace('_', '-');
        this.names = Stream.concat(Stream.of(name), Stream.of(olderNames)).toList();
    }

    /** Its name, and then any older names. */
    public List<String> names() {
        return names;
    }

    public static @Nullable Setting named(String lowerCaseName) {
        return Stream.of(values())
                .filter(setting -> setting.names.contains(lowerCaseName))
                .findFirst()
                .orElse(null);
    }
}
