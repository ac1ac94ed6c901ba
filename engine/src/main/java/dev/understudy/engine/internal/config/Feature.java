package dev.understudy.engine.internal.config;

/** Every way in which a {@link DialectSpec dialect} departs from Redis 7.0. Nothing else asks for a version. */
public enum Feature {
    /** INFO and scripts get the server's own name and version, and for old clients' sake Redis 7.2.4 as well. */
    OWN_NAME,
    /** Its own name stands where Redis has "redis": in errors, in INFO, and cut short in the channel of invalidations. */
    RENAMED,
    /** The module for vector sets is built in. The engine refuses its commands by name. */
    VECTOR_SETS,
    /** COMMANDLOG and CLIENT IMPORT-SOURCE exist. The engine refuses them by name. */
    COMMANDLOG,

    // Strings, bitmaps and keys

    /** BITCOUNT and BITPOS check their arguments before they look at the key. */
    BIT_RANGE_CHECKED_FIRST,
    /** BITCOUNT reads its range as BITPOS does, and so takes a start alone. */
    BITCOUNT_WITHOUT_END,
    /** BITOP takes DIFF, DIFF1, ANDOR and ONE. */
    BITOP_SET_OPERATIONS,
    /** SET with a deadline that has come deletes the key, and stores nothing. */
    SET_IN_THE_PAST_DELETES,
    /** A key that is given a deadline which has come raises the event {@code expired}, not {@code del}. */
    PAST_DEADLINE_EXPIRES,
    /** SET takes IFEQ. */
    SET_IFEQ,
    /** DELIFEQ exists. */
    DELIFEQ,
    /** MSETEX exists. */
    MSETEX,
    /** GETEX checks its time before it looks at the key. */
    GETEX_CHECKS_TIME_FIRST,
    /** A key shares 64 bytes with a value of the encoding {@code embstr}, and small integers are not shared. */
    EMBEDDED_KEYS,
    /** They share 128 bytes, and the header is smaller. */
    LONGER_EMBEDDED_STRINGS,
    /** A bound of a range of scores, or a weight for SORT, is not hexadecimal and has no leading space. */
    DECIMAL_BOUNDS,
    /** Nor is a score, a coordinate or any other double hexadecimal, and a weight for SORT is read as those are. */
    DECIMAL_SCORES,
    /** SORT takes a weight that is too large or too small for a double. */
    SORT_WEIGHTS_SATURATE,
    /** A scan's cursor may have leading spaces, and may be neither empty nor a negative 64-bit integer. */
    UNSIGNED_CURSOR,
    /** SCAN refuses a TYPE that it does not know. */
    SCAN_CHECKS_TYPE,
    /** DUMP payloads can hold listpack sets, and when each consumer was active. */
    PAYLOAD_VERSION_11,
    /** DUMP payloads can hold the deadlines of fields. */
    PAYLOAD_VERSION_12,
    /** DUMP payloads can hold the deadlines of fields in Valkey's form, and versions 12 to 79 are foreign. */
    PAYLOAD_VERSION_80,

    // Lists, hashes, sets and sorted sets

    /** A small list has the encoding {@code listpack}. */
    LISTPACK_LISTS,
    /** LSET takes only the lowest 32 bits of its index. */
    LSET_INDEX_WRAPS,
    /** LPOS refuses the one rank that cannot be negated. */
    LPOS_CHECKS_RANK,
    /** LREM refuses the one count that cannot be negated. */
    LREM_CHECKS_COUNT,
    /** An LTRIM that removes nothing does not trip WATCH. */
    LTRIM_OF_NOTHING_IS_QUIET,
    /** HSET and ZADD choose the encoding by the number of their arguments, even if those repeat. */
    ENCODING_BY_ARGUMENTS,
    /** The fields of a hash can expire: HEXPIRE, HTTL, HPERSIST and their kin. */
    FIELD_EXPIRY,
    /** Field expiry is Valkey's own, with other errors, events, rounding and encoding. */
    VALKEY_FIELD_EXPIRY,
    /** HEXPIRE and its kin run at {@code maxmemory}. */
    HEXPIRE_WHEN_FULL,
    /** HSETEX, HGETEX and HGETDEL exist. */
    HSETEX,
    /** HSCAN takes NOVALUES. */
    HSCAN_NOVALUES,
    /** A small set of any strings has the encoding {@code listpack}, and keeps its order. */
    LISTPACK_SETS,
    /** A double is printed with the digits that tell it apart, and not always with 17. */
    SHORTEST_DOUBLES,
    /** In a large sorted set, a negative offset of LIMIT counts from the end of the range. */
    NEGATIVE_OFFSET_FROM_END,
    /** ZADD chooses the encoding by its longest member, before it adds any. */
    ENCODING_BY_LONGEST_MEMBER,
    /** ZRANK and ZREVRANK take WITHSCORE. */
    ZRANK_WITHSCORE,
    /** ZSCAN takes NOSCORES. */
    ZSCAN_NOSCORES,
    /** A coordinate is printed as a score is, and not with 17 decimals. */
    SHORTEST_COORDINATES,
    /** GEOSEARCH and GEOSEARCHSTORE take BYPOLYGON. */
    POLYGON_SEARCH,
    /** The error for a search from a missing member names it. */
    GEO_NAMES_MISSING_MEMBER,

    // Streams

    /** A consumer is made and seen by any attempt to read or claim. XINFO tells when it last got an entry. */
    CONSUMER_ACTIVITY,
    /** XADD words a sequence that has run out as it does any ID that is too small. */
    XADD_SEQUENCE_CHECKED,
    /** XSETID refuses an ID below the highest deleted one. */
    XSETID_CHECKS_DELETED,
    /** The error for a stream without an ID tells XREAD from XREADGROUP. */
    UNBALANCED_NAMES_COMMAND,
    /** XREAD takes the ID {@code +}. */
    XREAD_LAST_ENTRY,
    /** With {@code +}, a stream that never had an entry is no error. */
    XREAD_LAST_OF_EMPTY,
    /** {@code +} stands for the last entry that is not deleted, and the error for a missing ID offers it. */
    XREAD_LAST_LIVE_ENTRY,
    /** XDELEX and XACKDEL exist, and XADD and XTRIM take KEEPREF, DELREF and ACKED. */
    STREAM_REFERENCES,
    /** A group's count of entries read allows for those that went before it reached them. */
    ENTRIES_READ_ALLOWS_FOR_GAPS,
    /** A group's lag leaves out the entries that were trimmed before it reached them. */
    LAG_WITHOUT_TRIMMED,
    /** ENTRIESREAD is cut down to the number of entries ever added. */
    ENTRIES_READ_CAPPED,

    // Blocking

    /** A woken command starts over with all its keys, and is not just served from the one that woke it. */
    RERUN_ON_WAKING,
    /** A timeout that ends beyond 64 bits is an error. */
    TIMEOUT_RANGE_CHECKED,
    /** WAITAOF exists. */
    WAITAOF,
    /** WAIT and WAITAOF have the flag {@code blocking}, and scripts may call WAITAOF. */
    WAITS_FLAGGED_BLOCKING,

    // Connections, transactions and messages

    /** HELLO checks all its options before it acts on any. */
    HELLO_CHECKED_FIRST,
    /** CLIENT SETINFO exists, and CLIENT LIST shows what it set. */
    CLIENT_SETINFO,
    /** CLIENT NO-TOUCH exists. */
    CLIENT_NO_TOUCH,
    /** CLIENT KILL takes MAXAGE. */
    CLIENT_KILL_MAXAGE,
    /** CLIENT LIST takes the filters of CLIENT KILL, of which ID takes several. */
    CLIENT_LIST_FILTERS,
    /** SELECT and the subcommands that set up a connection run while a script is past its time limit. */
    CLIENT_SETUP_WHEN_BUSY,
    /** CLIENT LIST counts watched keys. */
    CLIENT_LIST_WATCHES,
    /** CLIENT LIST has fields for a client's traffic. */
    CLIENT_LIST_TOTALS,
    /** The client type {@code master} is also called {@code primary}. */
    CLIENT_TYPE_PRIMARY,
    /** CLIENT CAPA, READONLY and READWRITE work outside a cluster. */
    REPLICA_REDIRECTS,
    /** COMMAND GETKEYS takes a command with no arguments. */
    GETKEYS_OF_BARE_COMMAND,
    /** COMMAND GETKEYS refuses a PFMERGE with no source, which PFMERGE itself takes. */
    GETKEYS_NEEDS_PFMERGE_SOURCE,
    /** MULTI or WATCH inside a transaction spoils it. */
    MISPLACED_CONTROL_SPOILS,
    /** The error for a command that a transaction does not allow names it. */
    MISPLACED_COMMAND_NAMED,
    /** At {@code maxmemory} a transaction still queues the commands that add no data. */
    QUEUES_READS_WHEN_FULL,
    /** A message that a client's own command causes follows that command's reply. */
    OWN_MESSAGES_AFTER_REPLY,
    /** Unsubscribing is an error for a client with no subscription. */
    UNSUBSCRIBE_NEEDS_SUBSCRIPTION,

    // Users and the slow log
    /** A user's command rules are shown as they were given, and not reworded. */
    ACL_RULES_AS_GIVEN,
    /** A new user has the flag {@code sanitize-payload}. */
    USERS_SANITIZE_PAYLOAD,
    /** ACL GETUSER shows the databases that a user may select, and no user has a flag about payloads. */
    USERS_HAVE_DATABASES,
    /** The error for a denied command names the user. */
    DENIALS_NAME_USER,
    /** ACL LOG gives each entry's ID and times, and INFO counts denials. */
    DENIAL_DETAILS,
    /** The slow log hides the arguments of ACL GETUSER and ACL DELUSER. */
    SLOWLOG_HIDES_USER_NAMES,
    /** In the slow log, a script's command comes from an empty address, and not from {@code ?:0}. */
    SLOWLOG_SCRIPTS_HAVE_NO_ADDRESS,
    /** In the slow log, a script's command comes from the client that ran the script. */
    SLOWLOG_NAMES_SCRIPT_CALLER,

    // Scripts
    /** Scripts may call WAIT and the blocking pops, which answer at once. */
    SCRIPTS_CALL_BLOCKING_POPS,
    /** Scripts may give BLOCK to XREAD and XREADGROUP, which answer at once. */
    SCRIPTS_CALL_BLOCKING_READS,
    /** The keys that a script reads are tracked, not those that it declares. */
    SCRIPTS_TRACK_ONLY_READS,
    /** The error of {@code redis.set_repl} asks for one argument, not two. */
    SET_REPL_WANTS_ONE,
    /** The error of {@code redis.log} speaks of a log level, not of a debug level. */
    LOG_LEVEL_SO_CALLED,
    /** Scripts have {@code os.clock}. */
    SCRIPTS_HAVE_CLOCK,
    /** Of the scripts that EVAL has compiled, only the 500 last used are kept. */
    EVAL_CACHE_BOUNDED,
    /** SCRIPT SHOW exists, and NOSCRIPT, which it shares with EVALSHA, does not advise EVAL. */
    SCRIPT_SHOW,
    /** The {@code redis} table is also called {@code server}, and errors about scripts do not name Redis. */
    BRANDLESS_SCRIPTING,
    /** A shebang names an engine, and a function's name is checked once its library has run. */
    SCRIPTING_ENGINES,
    /** The error of a script does not name the script, and a script calls commands as a module does. */
    LUA_AS_MODULE
}
