package dev.understudy.engine.internal.config;

import java.util.EnumSet;
import java.util.Set;

/** What a dialect is: a release, the dialect that it descends from, and the features that it adds or removes. */
@SuppressWarnings("ImmutableEnumChecker") // The sets never change.
public enum DialectSpec {
    REDIS_7_0("redis", "7.0.15", new Lineage(EnumSet.noneOf(Feature.class))),
    REDIS_7_2(
            "redis",
            "7.2.6",
            from(REDIS_7_0)
                    .adding(
                            Feature.PAYLOAD_VERSION_11,
                            Feature.LISTPACK_LISTS,
                            Feature.LSET_INDEX_WRAPS,
                            Feature.LPOS_CHECKS_RANK,
                            Feature.ENCODING_BY_ARGUMENTS,
                            Feature.LISTPACK_SETS,
                            Feature.SHORTEST_DOUBLES,
                            Feature.ZRANK_WITHSCORE,
                            Feature.CONSUMER_ACTIVITY,
                            Feature.XADD_SEQUENCE_CHECKED,
                            Feature.XSETID_CHECKS_DELETED,
                            Feature.UNBALANCED_NAMES_COMMAND,
                            Feature.RERUN_ON_WAKING,
                            Feature.TIMEOUT_RANGE_CHECKED,
                            Feature.WAITAOF,
                            Feature.HELLO_CHECKED_FIRST,
                            Feature.CLIENT_SETINFO,
                            Feature.CLIENT_NO_TOUCH,
                            Feature.GETKEYS_OF_BARE_COMMAND,
                            Feature.GETKEYS_NEEDS_PFMERGE_SOURCE,
                            Feature.OWN_MESSAGES_AFTER_REPLY,
                            Feature.ACL_RULES_AS_GIVEN,
                            Feature.USERS_SANITIZE_PAYLOAD,
                            Feature.DENIALS_NAME_USER,
                            Feature.DENIAL_DETAILS,
                            Feature.SLOWLOG_SCRIPTS_HAVE_NO_ADDRESS,
                            Feature.SCRIPTS_CALL_BLOCKING_POPS,
                            Feature.SCRIPTS_TRACK_ONLY_READS,
                            Feature.SET_REPL_WANTS_ONE)),
    REDIS_7_4(
            "redis",
            "7.4.1",
            from(REDIS_7_2)
                    .adding(
                            Feature.BIT_RANGE_CHECKED_FIRST,
                            Feature.UNSIGNED_CURSOR,
                            Feature.PAYLOAD_VERSION_12,
                            Feature.LREM_CHECKS_COUNT,
                            Feature.FIELD_EXPIRY,
                            Feature.HSCAN_NOVALUES,
                            Feature.NEGATIVE_OFFSET_FROM_END,
                            Feature.XREAD_LAST_ENTRY,
                            Feature.WAITS_FLAGGED_BLOCKING,
                            Feature.CLIENT_KILL_MAXAGE,
                            Feature.CLIENT_LIST_WATCHES,
                            Feature.QUEUES_READS_WHEN_FULL,
                            Feature.SLOWLOG_HIDES_USER_NAMES,
                            Feature.SCRIPTS_CALL_BLOCKING_READS,
                            Feature.LOG_LEVEL_SO_CALLED,
                            Feature.SCRIPTS_HAVE_CLOCK,
                            Feature.EVAL_CACHE_BOUNDED)),
    VALKEY_8_0(
            "valkey",
            "8.0.1",
            from(REDIS_7_2)
                    .adding(
                            Feature.OWN_NAME,
                            Feature.BIT_RANGE_CHECKED_FIRST,
                            Feature.BITCOUNT_WITHOUT_END,
                            Feature.SET_IN_THE_PAST_DELETES,
                            Feature.UNSIGNED_CURSOR,
                            Feature.SCAN_CHECKS_TYPE,
                            Feature.LREM_CHECKS_COUNT,
                            Feature.HSCAN_NOVALUES,
                            Feature.NEGATIVE_OFFSET_FROM_END,
                            Feature.ENCODING_BY_LONGEST_MEMBER,
                            Feature.ZSCAN_NOSCORES,
                            Feature.XREAD_LAST_ENTRY,
                            Feature.WAITS_FLAGGED_BLOCKING,
                            Feature.CLIENT_KILL_MAXAGE,
                            Feature.CLIENT_LIST_WATCHES,
                            Feature.CLIENT_LIST_TOTALS,
                            Feature.CLIENT_TYPE_PRIMARY,
                            Feature.REPLICA_REDIRECTS,
                            Feature.MISPLACED_CONTROL_SPOILS,
                            Feature.QUEUES_READS_WHEN_FULL,
                            Feature.UNSUBSCRIBE_NEEDS_SUBSCRIPTION,
                            Feature.SLOWLOG_HIDES_USER_NAMES,
                            Feature.SLOWLOG_NAMES_SCRIPT_CALLER,
                            Feature.SCRIPTS_CALL_BLOCKING_READS,
                            Feature.LOG_LEVEL_SO_CALLED,
                            Feature.SCRIPTS_HAVE_CLOCK,
                            Feature.EVAL_CACHE_BOUNDED,
                            Feature.SCRIPT_SHOW,
                            Feature.BRANDLESS_SCRIPTING)),
    REDIS_8_0(
            "redis",
            "8.0.2",
            from(REDIS_7_4)
                    .adding(
                            Feature.VECTOR_SETS,
                            Feature.DECIMAL_BOUNDS,
                            Feature.SORT_WEIGHTS_SATURATE,
                            Feature.HEXPIRE_WHEN_FULL,
                            Feature.HSETEX,
                            Feature.SHORTEST_COORDINATES,
                            Feature.XREAD_LAST_OF_EMPTY,
                            Feature.XREAD_LAST_LIVE_ENTRY,
                            Feature.ENTRIES_READ_ALLOWS_FOR_GAPS,
                            Feature.LAG_WITHOUT_TRIMMED)),
    REDIS_8_2(
            "redis",
            "8.2.3",
            from(REDIS_8_0)
                    .adding(
                            Feature.BITOP_SET_OPERATIONS,
                            Feature.EMBEDDED_KEYS,
                            Feature.STREAM_REFERENCES,
                            Feature.ENTRIES_READ_CAPPED,
                            Feature.CLIENT_LIST_TOTALS)
                    .removing(Feature.NEGATIVE_OFFSET_FROM_END)),
    VALKEY_8_1(
            "valkey",
            "8.1.1",
            from(VALKEY_8_0)
                    .adding(
                            Feature.COMMANDLOG,
                            Feature.PAST_DEADLINE_EXPIRES,
                            Feature.SET_IFEQ,
                            Feature.ENTRIES_READ_ALLOWS_FOR_GAPS,
                            Feature.EMBEDDED_KEYS,
                            Feature.CLIENT_LIST_FILTERS,
                            Feature.SCRIPTING_ENGINES)
                    .removing(Feature.UNSUBSCRIBE_NEEDS_SUBSCRIPTION)),
    VALKEY_9(
            "valkey",
            "9.1.2",
            from(VALKEY_8_1)
                    .adding(
                            Feature.DELIFEQ,
                            Feature.MSETEX,
                            Feature.GETEX_CHECKS_TIME_FIRST,
                            Feature.LONGER_EMBEDDED_STRINGS,
                            Feature.DECIMAL_BOUNDS,
                            Feature.DECIMAL_SCORES,
                            Feature.PAYLOAD_VERSION_80,
                            Feature.LTRIM_OF_NOTHING_IS_QUIET,
                            Feature.FIELD_EXPIRY,
                            Feature.VALKEY_FIELD_EXPIRY,
                            Feature.HEXPIRE_WHEN_FULL,
                            Feature.HSETEX,
                            Feature.POLYGON_SEARCH,
                            Feature.GEO_NAMES_MISSING_MEMBER,
                            Feature.XREAD_LAST_OF_EMPTY,
                            Feature.CLIENT_SETUP_WHEN_BUSY,
                            Feature.MISPLACED_COMMAND_NAMED,
                            Feature.USERS_HAVE_DATABASES,
                            Feature.LUA_AS_MODULE)
                    .removing(Feature.USERS_SANITIZE_PAYLOAD)),
    REDICT_7_3(
            "redict",
            "7.3.6",
            from(REDIS_7_4)
                    .adding(Feature.OWN_NAME, Feature.RENAMED)
                    .removing(Feature.FIELD_EXPIRY, Feature.CLIENT_LIST_WATCHES));

    /** A parent's features, and changes to them. A change that makes no difference is a mistake, and is refused. */
    record Lineage(Set<Feature> features) {
        Lineage adding(Feature... added) {
            return changed(true, added);
        }

        Lineage removing(Feature... removed) {
            return changed(false, removed);
        }

        private Lineage changed(boolean add, Feature... changes) {
            Set<Feature> result = EnumSet.copyOf(features);
            for (Feature feature : changes) {
                if (!(add ? result.add(feature) : result.remove(feature))) {
                    throw new IllegalArgumentException("the parent already " + (add ? "has " : "lacks ") + feature);
                }
            }
            return new Lineage(result);
        }
    }

    private final String server;
    private final String version;
    private final Set<Feature> features;

    DialectSpec(String server, String version, Lineage lineage) {
        this.server = server;
        this.version = version;
        this.features = lineage.features;
    }

    static Lineage from(DialectSpec parent) {
        return new Lineage(parent.features);
    }

    public String server() {
        return server;
    }

    public String version() {
        return version;
    }

    /** The release of Redis that it is, or says that it is compatible with. */
    public String redisVersion() {
        return has(Feature.OWN_NAME) ? "7.2.4" : version;
    }

    public boolean has(Feature feature) {
        return features.contains(feature);
    }
}
